"""The joints, one to a file, which has the joint's type as its name."""

from geometries.joints.shared.base import Joint
from weldbase.discovery import contents

JOINTS: dict[str, type[Joint]] = {
    item.model_fields["type"].default: item
    for item in contents(__name__)
    if isinstance(item, type) and issubclass(item, Joint) and item.example
}
