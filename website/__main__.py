"""Build the site with Sphinx. Any warning is an error."""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

from mmo_compendium.folders import ROOT
from website.pages import write_pages
from website.reference import write_reference

MARKER = "searchindex.js"  # by which we know a folder that holds an earlier site


def build(site: Path) -> int:
    """Build into the folder `site`, which is replaced only if all goes well. Returns the exit code."""
    if site.exists() and any(site.iterdir()) and not (site / MARKER).exists():
        print(f"{site} holds other files than a site; choose an empty folder", file=sys.stderr)
        return 2

    # Sphinx leaves files beside its output, and would read them as pages next time. So each build starts afresh.
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "source")
        html = Path(folder, "html")
        write_pages(source)
        write_reference(source / "reference")
        options = ["--quiet", "--fail-on-warning", "--conf-dir", str(Path(__file__).parent)]
        code = build_main([*options, "--doctree-dir", str(Path(folder, "doctrees")), str(source), str(html)])
        if code == 0:
            shutil.rmtree(site, ignore_errors=True)
            shutil.copytree(html, site)
            print(f"Open {site / 'index.html'}")
    return code


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="reproduce.sh --site", description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "build" / "site", metavar="DIR")
    sys.exit(build(parser.parse_args().out))
