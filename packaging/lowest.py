"""Prints the lowest version that pyproject.toml allows of the build backend and of each dependency, for pip."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).resolve().parents[1] / "pyproject.toml").read_text("utf-8"))
for requirement in project["build-system"]["requires"] + project["project"]["dependencies"]:
    print(requirement.replace(">=", "=="))
