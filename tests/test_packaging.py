import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import zipfile
from importlib.metadata import distribution

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from support import cached_runs, python

from mmo_compendium.folders import ROOT
from mmo_compendium.papers import PAPERS

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def by_name(lines):
    requirements = [Requirement(line) for line in lines if line and not line.startswith(("#", "-"))]
    return {canonicalize_name(each.name): each for each in requirements}


def test_pyproject_requirements_and_environment_are_in_step():
    pins = by_name((ROOT / "requirements.txt").read_text().splitlines())
    _, *from_conda, _, from_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    conda = by_name(from_conda + from_pip["pip"])
    conda = {
        {"python-build": "build", "distributed": "dask", "matplotlib-base": "matplotlib"}.get(k, k): v
        for k, v in conda.items()
    }
    declared = by_name(PROJECT["dependencies"] + sum(PROJECT["optional-dependencies"].values(), []))
    assert all(re.fullmatch(r"==[\w.]+", str(pin.specifier)) for pin in pins.values())
    assert {name: each.specifier for name, each in conda.items()} == {
        name: each.specifier for name, each in declared.items()
    }
    assert all(str(pins[name].specifier)[2:] in each.specifier for name, each in declared.items())


def needed_by(requirements, found):
    for requirement in map(Requirement, requirements):
        name = canonicalize_name(requirement.name)
        if name not in found and (not requirement.marker or requirement.marker.evaluate({"extra": ""})):
            found[name] = distribution(name)
            needed_by(found[name].requires or [], found)
    return found


def environment_with_only_the_dependencies(folder):
    """A new environment that links to what the wheel requires, and to no extra, so that nothing is downloaded."""
    python("-m", "venv", "--without-pip", folder)
    packages = folder / os.path.relpath(sysconfig.get_path("purelib"), sys.prefix)
    for needed in needed_by(PROJECT["dependencies"], {}).values():
        for top in {file.parts[0] for file in needed.files} - {"..", "__pycache__"}:
            if not (packages / top).exists():
                (packages / top).symlink_to(needed.locate_file(top))
    return folder / "bin" / "python"


def test_the_wheel_reproduces_a_paper_and_compares_outside_the_checkout(tmp_path, cache):
    python("-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT)
    (wheel,) = tmp_path.glob("*.whl")
    assert sum(name.endswith(".ipynb") for name in zipfile.ZipFile(wheel).namelist()) == len(
        list(ROOT.glob("notebooks/*.ipynb"))
    )
    interpreter = environment_with_only_the_dependencies(tmp_path / "env")
    python("-m", "pip", "--python", interpreter, "install", "--no-deps", "--no-index", "--no-compile", wheel)
    package = next((tmp_path / "env").glob("lib/*/site-packages/mmo_core"))
    installed = set(package.rglob("*"))

    def run(*words):
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1", "PYTHONPATH": ""}
        done = subprocess.run(words, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    command = interpreter.with_name("mmo"), "reproduce", "--quick", "--out", "my results", "mmoea_cas"
    run(*command)
    assert (tmp_path / "my results" / "data" / "tables" / "luo2021_mmoea_cas" / "table_3.tex").exists()
    first = {path: path.stat().st_mtime_ns for path in cached_runs(cache)}
    run(*command)
    assert first and first == {path: path.stat().st_mtime_ns for path in cached_runs(cache)}
    code = "import mmo_core as m; print(m.__file__, m.compare({'mine': 'nsga2'}, 'MMF1', runs=3, jobs=1))"
    assert re.match(rf"{re.escape(str(package))}.*HREA", run(interpreter, "-c", code), flags=re.DOTALL)
    assert set(package.rglob("*")) == installed  # so a read-only install works


def test_the_script_works_from_elsewhere_through_a_link_with_spaces(tmp_path):
    link = tmp_path / "a link"
    link.symlink_to(ROOT / "reproduce.sh")
    environment = os.environ | {"PATH": os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])}
    done = subprocess.run(
        [shutil.which("bash"), link, "--quick", "hrae"], cwd=tmp_path, env=environment, capture_output=True
    )
    assert (done.returncode, done.stderr.strip()) == (2, b"mmo: error: unknown paper 'hrae'; did you mean hrea?")


def test_shared_code_names_no_paper():
    stems = "|".join(f'"{paper.key}"|{paper.stem}' for paper in PAPERS.values())
    files = [path for part in ("runs", "analysis", "report") for path in (ROOT / "mmo_compendium" / part).rglob("*.py")]
    assert files and not [path.name for path in files if re.search(stems, path.read_text())]
