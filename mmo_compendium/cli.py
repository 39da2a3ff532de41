"""The `mmo` command. Each subcommand imports what it needs, so that `--help` is instant."""

import argparse
import signal
import subprocess
import sys
import warnings
from collections.abc import Sequence
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path


def _reproduce(args: argparse.Namespace) -> int:
    from papermill import PapermillExecutionError

    from mmo_compendium.notebook.driver import reproduce

    if args.redraw and (args.quick or args.fresh or args.scheduler):
        raise ValueError("--redraw computes no runs, so it does not go with --quick, --fresh or --scheduler")
    profile = "stored" if args.redraw else "quick" if args.quick else "full"
    try:
        reproduce(args.papers, profile, args.fresh, args.jobs, args.out, args.scheduler)
    except PapermillExecutionError as error:
        raise RuntimeError(f"a notebook failed; its runs are cached, and it was not replaced.\n{error}") from None
    return 0


def _score(args: argparse.Namespace) -> int:
    from mmo_compendium.user.readers.options import Options
    from mmo_compendium.user.score import report
    from mmo_core.problems import get_problem

    header = None if args.header is None else args.header == "yes"
    options = Options(args.select, header, args.variables, args.runs, args.run_axis, args.generation, tuple(args.where))
    print(report(args.files, get_problem(args.problem, args.suite), args.reference, args.plot, options))
    return 0


def _list(args: argparse.Namespace) -> int:
    from mmo_compendium.user.listing import listing

    print(listing(args.what))
    return 0


def _lab(args: argparse.Namespace) -> int:
    from mmo_compendium.folders import IN_CHECKOUT, ROOT
    from mmo_compendium.notebook.driver import own_kernel
    from mmo_core.disk import write_atomically

    if find_spec("jupyterlab") is None:
        raise ImportError("JupyterLab is not installed: pip install jupyterlab")
    folder = ROOT / "notebooks" if IN_CHECKOUT else Path.cwd() / "notebooks"
    for notebook in (ROOT / "notebooks").glob("*.ipynb"):  # an installed package's own copies are not for editing
        if not (folder / notebook.name).exists():
            write_atomically(folder / notebook.name, notebook.read_bytes())
    with own_kernel():
        start = "--LabApp.default_url=/lab/tree/notebooks/00_start_here.ipynb"
        before = signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for JupyterLab, which asks before it ends
        try:
            return subprocess.call([sys.executable, "-P", "-m", "jupyterlab", start, *args.options], cwd=folder.parent)
        finally:
            signal.signal(signal.SIGINT, before)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="mmo", description="Multimodal multi-objective optimization, reproduced.")
    parser.add_argument("--version", action="version", version=version("mmo-compendium"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    reproduce = commands.add_parser("reproduce", help="recompute papers, with their tables, figures and notebooks")
    reproduce.add_argument("papers", nargs="*", metavar="PAPER", help="see `mmo list papers`; by default, all")
    reproduce.add_argument("--quick", action="store_true", help="a few problems and runs, into build/quick")
    reproduce.add_argument("--redraw", action="store_true", help="tables, figures and notebooks from the stored runs")
    reproduce.add_argument("--fresh", action="store_true", help="recompute runs that are cached")
    reproduce.add_argument("--jobs", type=int, default=-1, metavar="N", help="processes (default: one per core)")
    reproduce.add_argument("--out", type=Path, metavar="DIR", help="write everything under this folder")
    reproduce.add_argument("--scheduler", metavar="ADDRESS", help="send the runs to a dask scheduler")
    reproduce.set_defaults(run=_reproduce)

    score = commands.add_parser("score", help="score final populations, and place them among the baselines")
    score.add_argument("files", nargs="+", type=Path, metavar="FILE", help="text, xlsx, .npy, .npz or .mat")
    score.add_argument("--problem", required=True, metavar="NAME")
    score.add_argument("--suite", metavar="NAME", help="by default, the first that has the problem")
    score.add_argument("--reference", choices=("all", "global"), default="all", help="which Pareto sets count")
    score.add_argument("--plot", type=Path, metavar="FILE", help="draw the populations into a .png, .pdf or .svg")
    score.add_argument("--select", metavar="NAME", help="the sheet or array; a pattern such as 'run*' takes several")
    score.add_argument("--header", choices=("yes", "no"), help="whether a first row of 0, 1, ... names the columns")
    score.add_argument("--variables", metavar="COLUMNS", help="the columns that hold x, such as 3-4 or a,b")
    score.add_argument("--runs", metavar="HOW", help="the columns that tell runs apart, or 'blocks', or 'one'")
    score.add_argument("--run-axis", type=int, choices=(1, 2, 3), help="the axis of a 3-D array that counts runs")
    score.add_argument("--generation", choices=("last", "all"), help="which to score, if a run has several")
    score.add_argument("--where", action="append", default=[], metavar="COLUMN=VALUE", help="score only these rows")
    score.set_defaults(run=_score)

    listing = commands.add_parser("list", help="show the papers, the algorithms with their settings, and the problems")
    listing.add_argument(
        "what", nargs="?", help="papers, algorithms, problems, or the name of one algorithm or problem"
    )
    listing.set_defaults(run=_list)

    lab = commands.add_parser("lab", help="open the notebooks in JupyterLab", prefix_chars="+", add_help=False)
    lab.add_argument("options", nargs="*", help="passed on to JupyterLab")
    lab.set_defaults(run=_lab)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    args = _parser().parse_args(argv)
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="replace")  # a legacy console has no "≈"
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: print(f"mmo: warning: {message}", file=sys.stderr)
        try:
            return args.run(args)
        except BrokenPipeError:  # as in `mmo list | head`
            return 0
        except (ValueError, OSError, ImportError, RuntimeError) as error:
            print(f"mmo: error: {error}", file=sys.stderr)
            return 1 if isinstance(error, RuntimeError) else 2
        except KeyboardInterrupt:
            print("\nmmo: interrupted. Finished runs are kept; the same command resumes.", file=sys.stderr)
            return 130
