"""Copy the README, the manual and the notebooks into Sphinx's source folder, as Sphinx needs them."""

import os
import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nbformat

from mmo_compendium.folders import ROOT
from mmo_core.disk import write_atomically

README = ROOT / "README.md"
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))
NOTES_ON_DATA = sorted(ROOT.glob("data/*/README.md"))

_LINK = re.compile(r"(?P<image>!?)\[(?P<text>[^\]]*)\]\((?!https?:)(?P<path>[^)#\s]*)(?:#(?P<anchor>[^)\s]*))?\)")
_CODE = re.compile(r"(```.*?```|\$\$.*?\$\$)", flags=re.DOTALL)  # what looks like a link in there is none
_FIGURE = re.compile(r"<Figure: (.*)>", flags=re.DOTALL)  # the text form of a `Picture`, with its title


def _manual() -> list[Path]:
    """The pages of the manual, in the order of the README's table."""
    table = README.read_text(encoding="utf-8").partition("## Manual")[2]
    return [ROOT / path for path in re.findall(r"\]\((docs/[\w-]+\.md|CHANGELOG\.md)\)", table)]


def _anchor(jupyters: str) -> str:
    """Jupyter keeps a heading's capitals and punctuation in its anchor. Sphinx drops them."""
    return re.sub(r"[^\w-]", "", unquote(jupyters).lower())


def _relinked(text: str, page: Path, source: Path) -> str:
    """The text of a `page`, with links that work on the site. Files that it links to are copied into `source`."""

    def relink(link: re.Match[str]) -> str:
        target = (page.parent / link["path"]).resolve() if link["path"] else page
        if not target.exists():
            raise FileNotFoundError(f"{page.name} links to {link['path']}, which does not exist")
        in_checkout = target.relative_to(ROOT)
        if target.is_dir():  # only the repository can show a folder
            repository = os.environ.get("MMO_REPOSITORY")
            return f"[{link['text']}]({repository}/{in_checkout.as_posix()})" if repository else link["text"]

        if target.suffix not in (".md", ".ipynb"):
            write_atomically(source / in_checkout, target.read_bytes())
            if not link["image"]:
                return f"{{download}}`{link['text'].strip('`')} <{link['path']}>`"
        path = link["path"].replace("README.md", "index.md") if target == README else link["path"]
        anchor = f"#{_anchor(link['anchor'])}" if link["anchor"] else ""
        return f"{link['image']}[{link['text']}]({path}{anchor})"

    pieces = _CODE.split(text)
    pieces[::2] = [_LINK.sub(relink, piece) for piece in pieces[::2]]
    return "".join(pieces)


def _figure_titles(cell: Any) -> list[str]:
    titles = []
    for output in cell.outputs:
        data = output.get("data", {})
        if "image/png" in data:
            titles.append(" ".join(_FIGURE.sub(r"\1", data["text/plain"]).split()))
    return titles


def _one_cell_per_figure(cell: Any) -> list[Any]:
    """A cell has one alt text for all its figures. So each figure after the first moves to a cell of its own."""
    titles = _figure_titles(cell)
    cells = [cell]
    if len(titles) > 1:
        # MyST-NB drops a cell whose source is empty.
        cells += [nbformat.v4.new_code_cell("pass", outputs=[output]) for output in cell.outputs[1:]]
        del cell.outputs[1:]
        for further in cells[1:]:
            further.metadata["tags"] = ["remove-input"]
    for each in cells:
        for title in _figure_titles(each):
            each.metadata["mystnb"] = {"image": {"alt": title or "A figure; the text beside it describes it"}}
    return cells


def _notebook_for_site(path: Path, source: Path) -> str:
    notebook = nbformat.read(path, as_version=4)
    cells = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _relinked(cell.source, path, source)
            cells.append(cell)
            continue
        if "hide-cell" in cell.metadata.get("tags", ()):
            cell.metadata["mystnb"] = {"code_prompt_show": "Show the set-up"}
        cells += _one_cell_per_figure(cell)
    notebook.cells = cells
    return nbformat.writes(notebook)


def _contents(caption: str, pages: list[str]) -> str:
    return "\n".join(["", "```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```", ""])


def _names(paths: list[Path]) -> list[str]:
    return [path.relative_to(ROOT).with_suffix("").as_posix() for path in paths]


def _numbered(notebook: Path) -> str:
    """A notebook's entry in the contents. The texts call the notebooks by their numbers."""
    heading = nbformat.read(notebook, as_version=4).cells[0].source.splitlines()[0]
    number = int(notebook.stem.partition("_")[0])
    return f"{number}. {heading.removeprefix('# ')} <notebooks/{notebook.stem}>"


def write_pages(source: Path) -> None:
    """Write every page but the reference into the folder `source`."""
    for path in NOTEBOOKS:
        write_atomically(source / path.relative_to(ROOT), _notebook_for_site(path, source))
    for path in [*_manual(), *NOTES_ON_DATA]:
        write_atomically(source / path.relative_to(ROOT), _relinked(path.read_text(encoding="utf-8"), path, source))

    front_page = _relinked(README.read_text(encoding="utf-8"), README, source)
    front_page += _contents("The book", [_numbered(path) for path in NOTEBOOKS])
    front_page += _contents("Manual", _names([*_manual(), *NOTES_ON_DATA]))
    front_page += _contents("Reference", ["reference/library", "reference/algorithms", "reference/parts"])
    write_atomically(source / "index.md", front_page)
