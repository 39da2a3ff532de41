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

from mmo_compendium.portable import become_portable

# Exit codes.
_SUCCESS = 0
_RUN_FAILED = 1
_BAD_INPUT = 2  # as argparse gives for a bad argument
_INTERRUPTED = 130  # as shells give after Ctrl-C: 128 + SIGINT

_OPEN_FIRST_NOTEBOOK = "--LabApp.default_url=/lab/tree/notebooks/00_start_here.ipynb"
_SAVE_NO_WIDGETS = "--ContentsManager.pre_save_hook=mmo_compendium.notebook.widgets.drop_live_widgets"


def _verify(args: argparse.Namespace) -> int:
    from mmo_compendium.verify import verify

    if args.quick or args.redraw or args.outside or args.optuna or args.fresh or args.out or args.scheduler:
        raise ValueError("--verify writes nothing, and goes only with --jobs and --sample")
    text, has_passed = verify(args.papers, args.jobs, args.sample)
    print(text)
    return _SUCCESS if has_passed else _RUN_FAILED


def _reproduce(args: argparse.Namespace) -> int:
    become_portable()
    if args.verify:
        return _verify(args)

    from papermill import PapermillExecutionError

    from mmo_compendium.notebook.driver import reproduce

    if args.redraw and (args.quick or args.fresh or args.scheduler):
        raise ValueError("--redraw computes no runs, so it does not go with --quick, --fresh or --scheduler")
    if args.quick and args.outside:
        raise ValueError("--outside has no quick form")
    if args.optuna and not args.outside:
        raise ValueError("--optuna goes with --outside")
    if args.optuna and not (find_spec("optuna") and find_spec("torch")):
        raise ValueError("--optuna needs two more packages: pip install optuna torch")

    if args.redraw:
        profile = "stored"
    elif args.quick:
        profile = "quick"
    else:
        profile = "full"

    try:
        reproduce(args.papers, profile, args.fresh, args.jobs, args.out, args.scheduler, args.outside, args.optuna)
    except PapermillExecutionError as error:
        raise RuntimeError(f"a notebook failed; its runs are cached, and it was not replaced.\n{error}") from None
    return _SUCCESS


def _score(args: argparse.Namespace) -> int:
    from mmo_compendium.user.readers.options import Options
    from mmo_compendium.user.score import report
    from mmo_core.problems import get_problem

    options = Options(
        select=args.select,
        header=None if args.header is None else args.header == "yes",
        variables=args.variables,
        runs=args.runs,
        run_axis=args.run_axis,
        generation=args.generation,
        where=tuple(args.where),
    )
    problem = get_problem(args.problem, args.suite)
    print(report(args.files, problem, args.reference, args.plot, options))
    return _SUCCESS


def _list(args: argparse.Namespace) -> int:
    from mmo_compendium.user.listing import listing

    print(listing(args.what))
    return _SUCCESS


def _editable_notebooks() -> Path:
    """The folder of notebooks to open. Those of an installed package are not for editing, so they are copied here."""
    from mmo_compendium.folders import IN_CHECKOUT, ROOT
    from mmo_compendium.notebook.copying import copy_with_linked_files

    if IN_CHECKOUT:
        return ROOT / "notebooks"
    copy_with_linked_files(ROOT, Path.cwd())
    return Path.cwd() / "notebooks"


def _do_nothing(*_: object) -> None:
    """A signal handler. Unlike SIG_IGN, it is not inherited by a child process."""


def _lab(args: argparse.Namespace) -> int:
    from mmo_compendium.notebook.driver import own_kernel

    if find_spec("jupyterlab") is None:
        raise ImportError("JupyterLab is not installed: pip install jupyterlab")

    folder = _editable_notebooks()
    # -P keeps the working folder off the import path.
    command = [sys.executable, "-P", "-m", "jupyterlab", _OPEN_FIRST_NOTEBOOK, _SAVE_NO_WIDGETS, *args.options]
    with own_kernel():
        usual_handler = signal.signal(signal.SIGINT, _do_nothing)  # Ctrl-C is for JupyterLab, which asks before it ends
        try:
            return subprocess.call(command, cwd=folder.parent)
        finally:
            signal.signal(signal.SIGINT, usual_handler)


def _set_up_reproduce(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("papers", nargs="*", metavar="PAPER", help="see `mmo list papers`; by default, all")
    parser.add_argument("--quick", action="store_true", help="a few problems and runs, into build/quick")
    parser.add_argument("--redraw", action="store_true", help="tables, figures and notebooks from the stored runs")
    parser.add_argument("--verify", action="store_true", help="rerun a sample of the stored runs, and compare")
    parser.add_argument("--sample", type=int, default=0, metavar="N", help="another sample for --verify (default: 0)")
    parser.add_argument("--outside", action="store_true", help="also Sieve's runs on pymoo's problems; needs pymoo")
    parser.add_argument("--optuna", action="store_true", help="with --outside, Optuna's runs too; needs PyTorch")
    parser.add_argument("--fresh", action="store_true", help="recompute runs that are cached")
    parser.add_argument("--jobs", type=int, default=-1, metavar="N", help="processes (default: one per core)")
    parser.add_argument("--out", type=Path, metavar="DIR", help="write everything under this folder")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="send the runs to a dask scheduler")
    parser.set_defaults(run=_reproduce)


def _set_up_score(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="text, xlsx, .npy, .npz or .mat")
    parser.add_argument("--problem", required=True, metavar="NAME")
    parser.add_argument("--suite", metavar="NAME", help="by default, the first that has the problem")
    parser.add_argument("--reference", choices=("all", "global"), default="all", help="which Pareto sets count")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw the populations into a .png, .pdf or .svg")

    # How to read the files; see `Options`.
    parser.add_argument("--select", metavar="NAME", help="the sheet or array; a pattern such as 'run*' takes several")
    parser.add_argument("--header", choices=("yes", "no"), help="whether a first row of 0, 1, ... names the columns")
    parser.add_argument("--variables", metavar="COLUMNS", help="the columns that hold x, such as 3-4 or a,b")
    parser.add_argument("--runs", metavar="HOW", help="the columns that tell runs apart, or 'blocks', or 'one'")
    parser.add_argument("--run-axis", type=int, choices=(1, 2, 3), help="the axis of a 3-D array that counts runs")
    parser.add_argument("--generation", choices=("last", "all"), help="which to score, if a run has several")
    parser.add_argument("--where", action="append", default=[], metavar="COLUMN=VALUE", help="score only these rows")
    parser.set_defaults(run=_score)


def _set_up_list(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("what", nargs="?", help="papers, algorithms, problems, or the name of one algorithm or problem")
    parser.set_defaults(run=_list)


def _set_up_lab(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("options", nargs="*", help="passed on to JupyterLab")
    parser.set_defaults(run=_lab)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="mmo", description="Multimodal multi-objective optimization, reproduced.")
    parser.add_argument("--version", action="version", version=version("mmo-compendium"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    reproduce = commands.add_parser("reproduce", help="recompute papers, with their tables, figures and notebooks")
    _set_up_reproduce(reproduce)

    score = commands.add_parser("score", help="score final populations, and place them among the baselines")
    _set_up_score(score)

    listing = commands.add_parser("list", help="show the papers, the algorithms with their settings, and the problems")
    _set_up_list(listing)

    # With another prefix, options that start with "-" are plain words here, and so reach JupyterLab.
    lab = commands.add_parser("lab", help="open the notebooks in JupyterLab", prefix_chars="+", add_help=False)
    _set_up_lab(lab)
    return parser


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    """Print a warning without the file and line of code that Python adds."""
    print(f"mmo: warning: {message}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the `mmo` command.

    The exit code is 0 for success, 1 if a run or a notebook failed, 2 for bad input or a missing package, and 130 after
    Ctrl-C. `mmo lab` gives the code of JupyterLab.

    Examples
    --------
    >>> main(["list", "MMF2"])  # doctest: +ELLIPSIS
      cec2019  MMF2              2 variables, 2 objectives, 2 global and 0 local sets
    ...
    0
    """
    args = _parser().parse_args(argv)
    reconfigure = getattr(sys.stdout, "reconfigure", None)
    if reconfigure is not None:
        reconfigure(errors="replace")  # a legacy console has no "≈"

    with warnings.catch_warnings():
        warnings.showwarning = _show_warning
        try:
            return args.run(args)
        except BrokenPipeError:  # as in `mmo list | head`
            return _SUCCESS
        except (ValueError, OSError, ImportError, RuntimeError) as error:
            print(f"mmo: error: {error}", file=sys.stderr)
            return _RUN_FAILED if isinstance(error, RuntimeError) else _BAD_INPUT
        except KeyboardInterrupt:
            print("\nmmo: interrupted. Finished runs are kept; the same command resumes.", file=sys.stderr)
            return _INTERRUPTED
