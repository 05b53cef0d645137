"""The methods. Every `Method` in a file of this folder is offered, by its name."""

from postproc.stress.method import Method
from weldbase.discovery import contents

METHODS: dict[str, Method] = {
    method.name: method
    for method in sorted(
        (item for item in contents(__name__) if isinstance(item, Method)), key=lambda m: m.rank
    )
}
