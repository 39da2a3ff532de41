"""Bundle the notebooks and data into the wheel, so that an installed package reproduces anywhere."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Bundle(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # a checkout reads its own folders; copies would go stale
            return
        root = Path(self.root)
        for path in [*root.glob("notebooks/*.ipynb"), *root.glob("data/**/*.*")]:
            build_data["force_include"][str(path)] = f"mmo_core/bundle/{path.relative_to(root).as_posix()}"
