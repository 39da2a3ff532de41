"""Colours, and a figure that needs no pyplot and shows itself in a notebook."""

import io
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from PIL import Image

from mmo_core.disk import write_atomically

PRINT_DPI = 160
GLOBAL_GREY, LOCAL_GREY, INK = "#b4b4b4", "#dcd4c3", "#222222"
# Okabe and Ito's palette, and Paul Tol's: both are designed for colour-blind readers.
SERIES = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#332288", "#882255", "#999933")


def literal(text: str) -> str:
    """A user's text for a title or legend, where two dollar signs would start a formula."""
    return str(text).replace("$", r"\$")


class Picture(Figure):
    """A matplotlib figure on white, so that it reads in a dark theme too."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__(figsize=(width, height), dpi=96, layout="constrained", facecolor="white")
        self._rendered: bytes | None = None

    def panel(self, *place: Any, **options: Any) -> Any:
        axes: Any = self.add_subplot(*place, **options)
        axes.tick_params(labelsize=8, pad=0 if axes.name == "3d" else 2)
        if axes.name != "3d":
            axes.spines[["top", "right"]].set_visible(False)
        return axes

    def png(self) -> bytes:
        """The figure for a notebook. A palette of 256 colours makes it a third of the size."""
        if self._rendered is None or self.stale:
            raw, small = io.BytesIO(), io.BytesIO()
            self.savefig(raw, format="png", pil_kwargs={"compress_level": 0})
            Image.open(raw).convert("RGB").quantize(dither=Image.Dither.NONE).save(small, format="png")
            self._rendered, self.stale = small.getvalue(), False
        return self._rendered

    def save(self, stem: Path) -> None:
        """Write `<stem>.png` in full colour and `<stem>.pdf`. The same figure gives the same bytes."""
        self.png()
        self.set_layout_engine("none")  # laid out once, which is half the cost of drawing
        for axes in self.axes:  # the layout's solver varies in its last bits, and a PDF would show that
            left, bottom, width, height = (round(value, 6) for value in axes.get_position(original=True).bounds)
            axes.set_position((left, bottom, width, height))
        for suffix, options in [("png", {}), ("pdf", {"metadata": {"CreationDate": None}})]:
            file = io.BytesIO()
            self.savefig(file, format=suffix, dpi=PRINT_DPI, **options)  # type: ignore[arg-type]
            write_atomically(Path(f"{stem}.{suffix}"), file.getvalue())
        self.stale = False

    def save_draft(self, stem: Path) -> None:
        """Write `<stem>.png` as a notebook shows it, which takes no further drawing."""
        write_atomically(Path(f"{stem}.png"), self.png())

    def _repr_png_(self) -> bytes:
        return self.png()

    def __repr__(self) -> str:
        return f"<Figure: {self.get_suptitle()}>"


def titled(width: float, height: float, title: str) -> Picture:
    figure = Picture(width, height + 0.3 * bool(title))
    if title:
        figure.suptitle(literal(title), fontsize=11)
    return figure
