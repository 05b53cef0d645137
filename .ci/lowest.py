"""Print the dependencies pinned at their lower bounds, as a requirements file."""

import re
import tomllib
from pathlib import Path

text = (Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8")
project = tomllib.loads(text)["project"]
for requirement in (*project["dependencies"], *project["optional-dependencies"]["cluster"]):
    print(re.sub(r">=([\d.]+)(,<[\d.]+)?", r"==\1", requirement))
