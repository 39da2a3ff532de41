"""The cache must notice every edit that can change a result, and no other."""

import os
import pickle
import shutil
import sys
import threading
from importlib import reload

import cloudpickle
import pytest
from support import python

import mmo_compendium
import mmo_core as mmo
from mmo_compendium.runs.fingerprint import fingerprint
from mmo_compendium.runs.identity import digest_of
from mmo_compendium.runs.job import measure


def defined(source):
    namespace = {"__name__": "__main__"}
    exec(f"import functools, numba, numpy as np, pandas as pd\n{source}", namespace)
    return namespace["f"]


@pytest.mark.parametrize(
    ("source", "old", "new"),
    [
        ("f = lambda X: X + 1", "1", "2"),
        ("f = lambda X: X + 1", "+", "-"),
        ("f = lambda X: np.sin(X)", "sin", "cos"),
        ("f = lambda X: g(X, a=X)", "a=", "b="),
        ("f = lambda X: [x + 1 for x in X]", "1", "2"),
        ("f = lambda X, a=1: X + a", "1", "2"),
        ("k = 1\nf = lambda X: X + k", "1", "2"),
        ("k = np.zeros(5000)\nk[2500] = 1\nf = lambda X: X + k", "= 1", "= 2"),
        ("k = {'a': [1]}\nf = lambda X: X + k['a']", "1", "2"),
        ("k = pd.DataFrame({'a': [1.0], 'b': ['x']})\nf = lambda X: X + k.a", "1", "2"),
        ("g = lambda X: X + 1\nf = lambda X: g(X)", "1", "2"),
        ("g = np.sin\nf = lambda X: g(X)", "sin", "cos"),
        ("f = (lambda k: lambda X: X + k)(1)", "1", "2"),
        ("f = functools.partial(np.add, 1)", "1", "2"),
        ("g = lambda k, X: X + k\nf = functools.update_wrapper(functools.partial(g, 1), g)", "1", "2"),
        ("f = functools.cache(lambda x: x + 1)", "1", "2"),
        ("f = numba.njit(lambda x: x + 1)", "1", "2"),
        ("f = np.vectorize(lambda x: x + 1)", "1", "2"),
        ("def f(X):\n    return f(X - 1) if X else 0", "1", "2"),
        ("class C:\n    def __call__(self, X): return X + 1\nf = C()", "1", "2"),
        ("class C:\n    def g(self, X): return X + self.k\nc = C()\nc.k = 1\nf = c.g", "1", "2"),
        ("class B:\n    @staticmethod\n    def g(X): return X + 1\nclass C(B): pass\nf = lambda X: C.g(X)", "1", "2"),
        ("class C:\n    k = functools.cached_property(lambda self: 1)\nf = lambda X: C().k", "1", "2"),
        ("def twice(g):\n    return functools.wraps(g)(lambda X: 2 * g(X))\nf = twice(np.sin)", "2", "3"),
    ],
)
def test_an_edit_changes_the_fingerprint(source, old, new):
    before = fingerprint(defined(source))
    assert before is not None
    assert before == fingerprint(defined(source))
    assert before != fingerprint(defined(source.replace(old, new)))


def test_comments_docstrings_and_unrelated_globals_do_not():
    plain = defined('def f(X):\n    """One."""\n    return X + 1')
    noisy = defined('other = 5\n\n\ndef f(X):\n    """Two."""\n    # a comment\n    return X + 1')
    assert fingerprint(plain) == fingerprint(noisy) == fingerprint(pickle.loads(cloudpickle.dumps(noisy)))


@pytest.mark.parametrize(
    "source",
    [
        "import helpers\nf = lambda X: helpers.g(X)",
        "def f(X):\n    import helpers\n    return helpers.g(X)",
        "def f(X):\n    from helpers import g\n    return g(X)",
        "import helpers\nbox = {'m': helpers}\nf = lambda X: box['m'].g(X)",
    ],
)
def test_an_edit_to_a_users_module_is_followed(tmp_path, monkeypatch, source):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "helpers.py").write_text("def g(X): return X + 1")
    f = defined(source)
    f(0)
    before = fingerprint(f)
    (tmp_path / "helpers.py").write_text("def g(X): return X + 2")
    reload(sys.modules["helpers"])
    after = fingerprint(f)
    del sys.modules["helpers"]
    assert None not in (before, after) and before != after


def test_an_object_that_holds_its_own_method_is_read():
    class Model:
        def __init__(self, scale):
            self.scale = scale
            self.func = self.evaluate

        def evaluate(self, X):
            return self.scale * X

    assert fingerprint(Model(1)) is not None
    assert fingerprint(Model(1)) == fingerprint(Model(1)) != fingerprint(Model(2))
    assert fingerprint(Model(1).func) == fingerprint(Model(1).func) != fingerprint(Model(2).func)


def test_what_cannot_be_read_has_no_fingerprint():
    lock = threading.Lock()
    assert fingerprint(lambda X: (lock, X)) is None


def test_an_algorithm_depends_on_its_own_kernels_only(monkeypatch):
    before = {name: digest_of(function) for name, function in mmo.ALGORITHMS.items()}
    assert len(set(before.values()) - {None}) == len(mmo.ALGORITHMS)
    monkeypatch.setattr("mmo_core.algorithms.map_swarms.som.LEARNING_RATE", 0.5)
    changed = {name for name, function in mmo.ALGORITHMS.items() if digest_of(function) != before[name]}
    assert changed == {"mo_pso_mm", "mmopio"}


def test_everything_built_in_reaches_a_worker_with_its_fingerprint():
    problems = [mmo.get_problem(name, suite) for suite, names in mmo.SUITES.items() for name in names]
    for code in [*problems, *mmo.ALGORITHMS.values()]:
        assert digest_of(code) == digest_of(pickle.loads(cloudpickle.dumps(code))) is not None, code


DIGESTS = """
import mmo_compendium.runs.job, mmo_core
from mmo_compendium.runs.identity import digest_of
assert all("site-packages" in package.__file__ for package in (mmo_core, mmo_compendium))
print(digest_of(mmo_core.ALGORITHMS["mmopio"]), digest_of(mmo_compendium.runs.job.measure))
"""


def test_both_of_our_packages_are_read_when_installed(tmp_path):
    site = tmp_path / "site-packages"
    for package in (mmo, mmo_compendium):
        ignored = shutil.ignore_patterns("__pycache__", "bundle")
        shutil.copytree(package.__path__[0], site / package.__name__, ignore=ignored)

    def digests_after(file=None, addition=""):
        if file:
            (site / file).write_text((site / file).read_text(encoding="utf-8") + addition)
        return python("-B", "-c", DIGESTS, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(site)}).split()

    algorithm, measuring = digests_after()
    assert [algorithm, measuring] == [digest_of(mmo.ALGORITHMS["mmopio"]), digest_of(measure)]
    edited_core = digests_after("mmo_core/algorithms/map_swarms/som.py", "LEARNING_RATE = 0.5\n")
    assert edited_core[0] not in (algorithm, "None") and edited_core[1] == measuring
    edited_both = digests_after("mmo_compendium/runs/job.py", "balance = lambda *arguments: 0\n")
    assert edited_both[0] == edited_core[0] and edited_both[1] not in (measuring, "None")
