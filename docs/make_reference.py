"""Write docs/case-file.md from the schema: python docs/make_reference.py"""

from pathlib import Path
from typing import Literal, get_args, get_origin

from pydantic import BaseModel

from geometries.joints import JOINTS
from weldstress.case.case import Case
from weldstress.case.template import toml_value

HEAD = """# The case file

A case is a TOML file. `weldstress new JOINT` prints one to start from, and `--set KEY=VALUE`
changes any key for one run. Lengths, forces and stresses are in the case's `units`, unless they
carry their own, as `"240 kN"`, `"5/16 in"`, `"3 kNm"` or `"25 years"`. A file that a
case names is found from the case file's folder. [Joints](joints.md) has the drawings, and
[studies](studies.md) the `[sweep]` table.

This page is generated from the schema by `docs/make_reference.py`.
"""


def inner(field):
    options = (field.annotation, *get_args(field.annotation))
    return next((o for o in options if isinstance(o, type) and issubclass(o, BaseModel)), None)


def table(heading, model, skip=()):
    about = (model.__doc__ or "").strip().splitlines()[0]
    lines = [f"\n{heading}\n", f"{about}\n", "| Key | Default | Meaning |", "|---|---|---|"]
    fields = {k: f for k, f in model.model_fields.items() if k not in skip and not inner(f)}
    for key, field in sorted(fields.items(), key=lambda item: not item[1].is_required()):
        default = (
            ""
            if field.default in (None, [], {}, "")
            else f"`{toml_value(field.default)}`"
            if not field.is_required()
            else "required"
        )
        kinds = [
            a for o in (field.annotation, *get_args(field.annotation)) for a in (o, *get_args(o))
        ]
        choices = dict.fromkeys(c for k in kinds if get_origin(k) is Literal for c in get_args(k))
        unnamed = any(str(choice) not in field.description for choice in choices)
        meaning = field.description + unnamed * f" One of {', '.join(f'`{c}`' for c in choices)}."
        lines.append(f"| `{key}` | {default} | {meaning} |")
    return lines


def nested(path, model):
    heading = f"[[{path}]]" if path == "weld" else f"[{path}]"
    lines = table(f"{'#' * (2 + path.count('.'))} `{heading}`", model)
    for key, field in model.model_fields.items():
        if child := inner(field):
            lines += nested(f"{path}.{key}", child)
    return lines


def page():
    top = table("## Top level", Case, skip=["sweep"])
    lines = [HEAD.rstrip(), top[0], *top[2:], "\n## `[joint]`"]
    for name, joint in JOINTS.items():
        lines += table(f'### `type = "{name}"`', joint, skip=["type"])
    for key, field in Case.model_fields.items():
        if key != "joint" and (child := inner(field)):
            lines += nested(key, child)
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    (Path(__file__).parent / "case-file.md").write_text(page(), encoding="utf-8")
