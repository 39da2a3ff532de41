import os
import sys

import pytest
from support import python

from mmo_compendium.cli import main


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["score", "absent.csv", "--problem", "MMF1"], "absent.csv: there is no such file"),
        (["score", "absent.csv", "--problem", "SYMPART"], "did you mean SYM_PART_simple"),
        (["score", "absent.csv", "--problem", "MMF1", "--plot", "absent.csv"], "--plot needs"),
        (["reproduce", "--quick", "hrae"], "did you mean hrea"),
        (["reproduce", "--quick", "--jobs", "0"], "jobs must be"),
        (["reproduce", "--redraw", "--fresh"], "--redraw computes no runs"),
        (["reproduce", "--optuna"], "--optuna goes with --outside"),
        (["list", "algoritms"], "did you mean algorithms"),
    ],
)
def test_the_command_explains_bad_input_in_one_line(capsys, words, message):
    assert main(words) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def test_list_shows_papers_settings_labels_and_problems(capsys):
    assert main(["list"]) == main(["list", "MO_Ring_PSO_SCD"]) == main(["list", "SYM-PART simple"]) == 0
    shown = capsys.readouterr().out
    assert all(part in shown for part in ("mmode_cscd  Report", "epsilon=0.3", "operators=competition (or standard)"))
    assert (shown.count("(reconstruction)"), shown.count("local sets\n"), shown.count("duplicates=")) == (3, 89 + 1, 9)


def test_listing_does_not_load_numba():
    loaded = python(
        "-c", "import sys; from mmo_compendium.cli import main; main(['list']); print(*sys.modules)"
    ).split()
    assert "mmo_core.parts.sorting" in loaded and "numba" not in loaded


def test_ctrl_c_is_left_to_jupyterlab(tmp_path):
    (tmp_path / "jupyterlab.py").write_text(
        "import os, signal, time\nsignal.signal(signal.SIGINT, lambda *_: None)\n"
        "os.kill(os.getppid(), signal.SIGINT)\ntime.sleep(1)\nprint('still asking')"
    )
    code = "import signal as s; s.signal(s.SIGINT, s.default_int_handler); "
    code += "from mmo_compendium.cli import main; main(['lab'])"
    path = os.pathsep.join([str(tmp_path), *sys.path])
    assert python("-c", code, cwd=tmp_path, env=os.environ | {"PYTHONPATH": path}) == "still asking\n"
