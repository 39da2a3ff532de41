#!/usr/bin/env bash
# Recompute the compendium. Sets up its own environment on first use.
#
#   ./reproduce.sh [PAPER...]           the full protocols; rewrites data/, figures/ and notebooks/
#   ./reproduce.sh --verify [PAPER...]  rerun a sample of the stored runs, and say how many repeat
#   ./reproduce.sh --quick [PAPER...]   a few problems and runs, into build/quick
#   ./reproduce.sh --redraw [PAPER...]  tables, figures and notebooks from the stored runs
#   ./reproduce.sh --outside            Sieve beside NSGA-II on pymoo's problems, and notebook 09
#   ./reproduce.sh --lint               linters and type checker
#   ./reproduce.sh --test               the same, then pytest and nbval
#   ./reproduce.sh --test-slow          the slow tests: each study through papermill, and the wheel
#   ./reproduce.sh --test-env KIND      both sets of tests in another environment: lowest, newest or conda
#   ./reproduce.sh --test-browser       the JupyterLab test; needs Chromium
#   ./reproduce.sh --benchmark          speed and memory, beside pymoo
#   ./reproduce.sh --site               the book, the atlas and the manual as a web site, into build/site
#   ./reproduce.sh --lab [OPTION...]    JupyterLab on the notebooks
#
# PAPER: nsga2_grid, mmoea_cas, mmode_cscd, hrea, mmode_ap, league, applied or sieve.
# Further options: --fresh, --jobs N, --out DIR, --scheduler ADDRESS; after --outside, --optuna.
set -euo pipefail

script=${BASH_SOURCE[0]}
while [ -L "$script" ]; do
    target=$(readlink "$script")
    case $target in /*) script=$target ;; *) script=$(dirname "$script")/$target ;; esac
done
root=$(CDPATH='' cd -- "$(dirname "$script")" && pwd -P)

case ${1:-} in
    -h | --help) sed -n '2,19s/^# \{0,1\}//p' "$script"; exit ;;
    --test-env) exec bash "$root/tests/environments.sh" "${@:2}" ;;
    --lint | --test | --test-slow | --test-browser)
        extras=test,cluster,pymoo,lab,site
        modules="pytest nbval mypy ruff importlinter distributed pymoo myst_nb bokeh sphinx_copybutton"
        ;;
    --site) extras=site modules="myst_nb furo bokeh sphinx_copybutton" ;;
    --benchmark | --outside | --verify | --fresh | '') extras=pymoo modules=pymoo ;;
    --lab) extras=lab modules=jupyterlab ;;
    *) case " $* " in *" --scheduler"*) extras=cluster modules=distributed ;; *) extras='' modules='' ;; esac ;;
esac

# Whether this interpreter has this very checkout installed, with the modules that the command needs.
has_checkout() {
    "$1" -I -c '
import importlib.util as util, pathlib, sys
own = util.find_spec("mmo_compendium")
here = own and pathlib.Path(own.origin).resolve().parents[1] == pathlib.Path(sys.argv[1]).resolve()
sys.exit(not (here and all(map(util.find_spec, sys.argv[2].split()))))' "$root" "$modules" 2>/dev/null
}

is_pinned() {
    for package in "$@"; do
        version=$("$python" -c 'import importlib.metadata as m, sys; print(m.version(sys.argv[1]))' "$package")
        grep -qE "^$package==$version(;|$)" "$root/requirements.txt" && continue
        echo "Skipping $1: $package $version is not the version in requirements.txt" >&2
        return 1
    done
}

is_recent() { "$1" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; }

# The installation that an interpreter comes from; for a virtual environment, the one that made it.
origin_of() { "$1" -c 'import os, sys; print(os.path.realpath(sys.base_prefix), sys.version)' 2>/dev/null; }

find_python() {
    for candidate in ${PYTHON:+"$PYTHON"} python3 python python3.14 python3.13 python3.12 python3.11 py; do
        if is_recent "$candidate"; then
            echo "$candidate"
            return
        fi
    done
    echo "reproduce.sh: Python 3.11 or later is needed; set PYTHON to one" >&2
    return 1
}

venv_python() {
    if [ -e "$root/.venv/Scripts/python.exe" ]; then
        echo "$root/.venv/Scripts/python.exe" # Windows
    else
        echo "$root/.venv/bin/python"
    fi
}

if [ -n "${PYTHON:-}" ] && ! is_recent "$PYTHON"; then
    echo "reproduce.sh: PYTHON is $PYTHON, which does not run, or is older than 3.11" >&2
    exit 2
fi

if has_checkout "${PYTHON:-python}"; then
    python=$(command -v "${PYTHON:-python}")
    case $python in /*) ;; *) python=$PWD/$python ;; esac
else
    python=$(venv_python)
    is_usable=yes
    "$python" -m pip --version >/dev/null 2>&1 || is_usable=no
    if [ -n "${PYTHON:-}" ] && [ "$(origin_of "$PYTHON")" != "$(origin_of "$python")" ]; then is_usable=no; fi

    pins=$(cat "$root/requirements.txt" "$root/pyproject.toml" | cksum | cut -d ' ' -f 1)
    stamp=$root/.venv/installed-$pins-$extras
    if [ $is_usable = no ] || [ ! -e "$stamp" ] || ! has_checkout "$python"; then
        echo "Setting up $root/.venv: downloading and installing the packages" >&2
        if [ $is_usable = no ]; then
            base=$(find_python)
            "$base" -m venv --clear "$root/.venv"
            python=$(venv_python)
        fi
        wanted=(-q -c requirements.txt -e ".${extras:+[$extras]}")
        # uv is far faster, but does not read pip's settings; so pip has the last word.
        (cd "$root" && { command -v uv >/dev/null && uv pip install --compile-bytecode --python "$python" "${wanted[@]}" ||
            "$python" -m pip install --disable-pip-version-check "${wanted[@]}"; }) || {
            echo "reproduce.sh: the set-up failed. To start again with another Python: PYTHON=python3.13 ./reproduce.sh" >&2
            exit 1
        }
        echo "Setting up: compiling the algorithms, which takes about a minute of one core" >&2
        "$python" -P -c 'from mmo_compendium.runs.warming import compile_kernels; compile_kernels()' ||
            echo "reproduce.sh: that failed; they will be compiled on first use" >&2
        touch "$stamp"
    fi
fi

lint() {
    # Their findings change with their versions and NumPy's type stubs, so only the pinned ones count.
    if is_pinned ruff; then
        "$python" -m ruff check .
        "$python" -m ruff format --check .
    fi
    if is_pinned mypy numpy; then "$python" -m mypy; fi
    "$python" -c 'from importlinter.cli import lint_imports; raise SystemExit(lint_imports(no_cache=True))'
}

case ${1:-} in
    --lint)
        cd "$root"
        lint
        ;;
    --test)
        cd "$root"
        lint
        exec "$python" -m pytest -n 2 --dist loadgroup --doctest-modules --nbval --nbval-current-env \
            notebooks tests mmo_core mmo_compendium "${@:2}"
        ;;
    --test-slow) cd "$root" && exec "$python" -m pytest -n 2 --dist loadgroup -m slow "${@:2}" ;;
    --test-browser) cd "$root" && exec "$python" -m pytest -m browser "${@:2}" ;;
    --site) PYTHONPATH=$root exec "$python" -P -m website "${@:2}" ;;
    --benchmark) cd "$root" && exec "$python" -m benchmarks "${@:2}" ;;
    --outside) exec "$python" -P -m mmo_compendium reproduce --outside --redraw sieve "${@:2}" ;;
    '' | --fresh) # without the name of a paper, that means everything
        [ $# -gt 1 ] || set -- "$@" --outside
        exec "$python" -P -m mmo_compendium reproduce "$@"
        ;;
    --lab) exec "$python" -P -m mmo_compendium lab "${@:2}" ;;
    *) exec "$python" -P -m mmo_compendium reproduce "$@" ;;
esac
