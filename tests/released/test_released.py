"""What was released keeps working: names, arguments and stored results."""

import inspect
import json
import re
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest
from mmo_core.study.store import load

from mmo_core.old_paths import MOVED, RENAMED

HERE = Path(__file__).parent
RELEASED = [
    line for line in (HERE / "released_names.txt").read_text(encoding="utf-8").splitlines() if not line.startswith("#")
]


@pytest.mark.parametrize("line", RELEASED, ids=lambda line: line.partition("(")[0])
def test_a_released_name_takes_its_released_arguments(line):
    module, path, arguments = re.fullmatch(r"(.*?):([\w.]+)(.*)", line).groups()
    value = import_module(module)
    for name in path.split("."):
        value = value[name] if isinstance(value, dict) else getattr(value, name)
    if arguments:
        old = inspect.signature(eval(f"lambda {arguments[1:-1]}: None")).parameters.values()
        new = inspect.signature(value)
        positional = [each.name for each in old if each.kind == each.POSITIONAL_OR_KEYWORD]
        assert list(new.parameters)[: len(positional)] == positional
        named = [each for each in old if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)]
        new.bind(**{each.name: None for each in named})
        new.bind(**{each.name: None for each in named if each.default is each.empty})


@pytest.mark.parametrize("path", MOVED)
def test_an_old_path_gives_the_very_objects_of_the_new_modules(path):
    old = import_module(path)
    for new in map(import_module, MOVED[path]):
        defined_there = {
            name: value
            for name, value in vars(new).items()
            if getattr(value, "__module__", None) == new.__name__ and not name.startswith("_")
        }
        for name, value in defined_there.items():
            holders = [module for module in map(import_module, MOVED[path]) if hasattr(module, name)]
            if holders[0] is new and f"{path}.{name}" not in MOVED:
                assert getattr(old, name) is value
    with pytest.raises(AttributeError, match="no attribute 'absent'"):
        _ = old.absent


@pytest.mark.parametrize("path", RENAMED)
def test_an_old_name_gives_the_renamed_object(path):
    assert resolve_name(path) is resolve_name(RENAMED[path])


def test_results_of_format_1_open_whole():
    folder = HERE / "format_1" / "data" / "results"
    results = load("sample", HERE / "format_1")
    assert {part: len(rows) for part, rows in results.items()} == json.loads(
        (folder / "sample.manifest.json").read_text(encoding="utf-8")
    )["rows"]
    for part, rows in results.items():
        text = (folder / ("sample.csv" if part == "main" else f"sample.{part}.csv")).read_text(encoding="utf-8")
        assert rows.to_csv(index=False, float_format="%.7g", lineterminator="\n") == text
