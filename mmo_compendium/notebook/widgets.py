"""What is saved of a slider. JupyterLab imports this as it starts, so it needs nothing else."""

from typing import Any

WIDGET = "application/vnd.jupyter.widget-view+json"  # the media type of a live widget in a cell's output


def drop_live_widgets(model: dict[str, Any], **_: Any) -> None:
    """Jupyter's hook before a save. A slider dies with its kernel, so a saved one would reopen as an error."""
    if model.get("type") != "notebook" or not model.get("content"):
        return
    for cell in model["content"]["cells"]:
        for output in cell.get("outputs", ()):
            output.get("data", {}).pop(WIDGET, None)
