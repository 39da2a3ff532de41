#!/usr/bin/env bash
# Build another environment under build/, and run the tests in it, the slow ones too. Further options go to pytest.
#
#   lowest   every lower bound in pyproject.toml, on Python 3.11
#   newest   the latest of everything, on $PYTHON or the newest Python on the path
#   conda    environment.yml, through micromamba, mamba or conda; it also reproduces a quick paper
set -euo pipefail
cd "$(dirname "$0")/.."
kind=${1:-}
folder=$PWD/build/env-$kind

first_of() {
    for program in "$@"; do command -v "$program" && return; done
    echo "reproduce.sh: none of these is installed: $*" >&2
    return 1
}

install() {
    if command -v uv >/dev/null; then
        uv pip install -q --compile-bytecode --python "$folder/bin/python" "$@"
    else
        "$folder/bin/python" -m pip install -q --disable-pip-version-check "$@"
    fi
}

case $kind in
    lowest)
        python=$(first_of ${PYTHON:+"$PYTHON"} python3.11)
        "$python" -m venv --clear "$folder"
        grep -oE '"[a-z0-9-]+(\[[a-z]+\])?>=[0-9.]+[";]' pyproject.toml | sed -E 's/[";]|\[.*\]//g; s/>=/==/' >"$folder/lowest.txt"
        install -c "$folder/lowest.txt" -e ".[test,cluster,pymoo,lab,site]"
        ;;
    newest)
        python=$(first_of ${PYTHON:+"$PYTHON"} python3.{16..12} python3)
        "$python" -m venv --clear "$folder"
        install -e ".[test,cluster,pymoo,lab,site]"
        ;;
    conda)
        conda=$(first_of micromamba mamba conda)
        rm -rf "$folder"
        "$conda" env create -q -y -p "$folder" -f environment.yml
        ;;
    *) echo "reproduce.sh: --test-env needs one of lowest, newest and conda" >&2 && exit 2 ;;
esac

export PATH=$folder/bin:$PATH PYTHON=$folder/bin/python
[ "$kind" != conda ] || ./reproduce.sh --quick mmoea_cas --out "$folder/quick"
exec ./reproduce.sh --test -m "not browser" "${@:2}"
