"""Print the lowest version of each dependency that ``pyproject.toml`` allows, for pip."""

import re

from lobsterbook.authoring import ROOT

text = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
[block] = re.findall(r"^dependencies = \[(.*?)^\]", text, re.MULTILINE | re.DOTALL)
for requirement in re.findall(r'^ *"(.+?)"', block, re.MULTILINE):
    name, lowest = requirement.split(",")[0].split(">=")
    print(f"{name}=={lowest}")
