"""The methods. Every `Method` in a file of this folder is offered, by its name."""

from postproc.stress.method import Method
from postproc.stress.methods.extrapolated import EDGE, LINEAR
from postproc.stress.methods.tubular import TUBULAR
from weldbase.discovery import contents

METHODS: dict[str, Method] = {
    method.name: method
    for method in sorted(
        (item for item in contents(__name__) if isinstance(item, Method)), key=lambda m: m.rank
    )
}

# The hot-spot stress that stands for each kind of toe, where nothing names another
USUAL: dict[str, Method] = {"toe": LINEAR, "edge": EDGE, "tube": TUBULAR}
