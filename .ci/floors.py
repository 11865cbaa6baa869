"""Print pip constraints that pin each of the product's dependencies to its floor."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
for requirement in [*project["dependencies"], *extras["plot"], *extras["cluster"]]:
    print(re.sub(r"\[.*\]", "", requirement).replace(">=", "=="))
