"""Files as people save them give the same solutions as a clean one, or a message that names the cause."""

import pickle
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.io import savemat
from support import python, read_solutions

import mmo_core as mmo

pytestmark = pytest.mark.filterwarnings("error")

PROBLEM = mmo.get_problem("MMF1")
X = np.array([[1.25, -0.5], [2.0, 0.125], [2.875, 1.0], [1.5, 0.0], [1.0625, 0.75]])
F = PROBLEM.evaluate(X)
BOTH = pd.DataFrame(np.hstack([X, F]), columns=["x1", "x2", "f1", "f2"])


def read(tmp_path, content, problem=PROBLEM, **options):
    path = tmp_path / "run.txt"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_solutions(path, problem, **options)[0]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("files")


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *((name, ["变量一", "变量二", "目标一", "目标二"]) for name in ("utf-8-sig", "utf-16", "gbk")),
        *((name, ["Größe", "Länge", "Coût", "Zeit…"]) for name in ("cp1252", "utf-16-le", "utf-16-be", "utf-32")),
        ("utf-8", ["x1", "x2", "f1", "f2"]),
        ("ascii", None),
    ],
)
@given(
    marks=st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ","), (" ", "."), (" ", ",")]),
    newline=st.sampled_from(["\n", "\r\n", "\r", "\r\r\n", "\n\n"]),
    title=st.sampled_from(["", "Final population of MMF1, seed 3 (my algorithm)\n", "# run 3\n", "sep=;\n\n"]),
    width=st.sampled_from([2, 4]),
    index=st.booleans(),
)
def test_text_in_any_dialect(folder, encoding, names, marks, newline, title, width, index):
    text = BOTH.iloc[:, :width].to_csv(
        sep=marks[0], decimal=marks[1], header=names[:width] if names else False, index=index
    )
    assert_allclose(read(folder, (title + text + "\n").replace("\n", newline).encode(encoding)), X)


@pytest.mark.parametrize(
    "text",
    [
        pd.DataFrame(X).to_csv(),
        pd.DataFrame(X).to_csv(index=False),
        pd.DataFrame(BOTH.to_numpy()).to_csv(index=False),
        BOTH[["f2", "x2", "f1", "x1"]].assign(note="fine", rank=1).to_csv(),
        BOTH.set_axis(list("abcde")).to_csv(index_label="name"),
        BOTH.set_axis([7, 3, 90, 4, 1]).to_csv(header=False),
        BOTH.to_csv(sep=" ", index_label=False, quoting=2),
        BOTH.to_csv(index=False, decimal=",", quoting=1),
        "```\n#run 3\n" + BOTH.to_csv(index=False).replace("1.25", "１．２５") + "```\n",
        BOTH.to_csv(index=False).replace("\n", ",,\n,,,,\n"),
        BOTH.to_csv(index=False).replace(",", " , ").replace("-", "\u2212"),
        "Run 3\n" + BOTH[["x1", "x2"]].to_string(index=False),
        "".join(f"   {a:.7e}   {b:.7e}\n" for a, b in X).replace("e", "D"),
        "".join(f",,{a},{b}\n" for a, b in X),
        "# f1 f2 x1 x2\n" + BOTH[["f1", "f2", "x1", "x2"]].to_csv(sep=" ", header=False, index=False),
    ],
)
def test_layouts(tmp_path, text):
    assert_allclose(read(tmp_path, text), X)


def test_binary_formats(tmp_path):
    np.save(tmp_path / "x.npy", X)
    np.save(tmp_path / "both.npy", np.asfortranarray(BOTH.to_numpy(np.float32)))
    savemat(tmp_path / "one.mat", {"result": BOTH.to_numpy(), "seconds": 3.2, "name": "mine"})
    savemat(tmp_path / "pair.mat", {"pf": F, "ps": X}, do_compression=True)
    savemat(tmp_path / "old.mat", {"X": X}, format="4")
    BOTH.to_excel(tmp_path / "plain.xlsx")
    pd.DataFrame(X).astype(str).to_excel(tmp_path / "text.xlsx", header=False, index=False)
    with pd.ExcelWriter(tmp_path / "titled.xlsx") as book:
        pd.DataFrame([["Notes only"]]).to_excel(book, sheet_name="about", header=False, index=False)
        pd.DataFrame([["My run"]]).to_excel(book, sheet_name="run", header=False, index=False)
        BOTH.to_excel(book, sheet_name="run", startrow=3, startcol=2, index=False)
    for path in tmp_path.iterdir():
        assert_allclose(read_solutions(path, PROBLEM)[0], X, err_msg=path.name)


def test_several_sheets_or_variables_must_be_chosen_between(tmp_path):
    savemat(tmp_path / "two.mat", {"first": X[:2], "last": X})
    with pd.ExcelWriter(tmp_path / "two.xlsx") as book:
        BOTH[:2].to_excel(book, sheet_name="first")
        BOTH.to_excel(book, sheet_name="last")
    for path in tmp_path.iterdir():
        with pytest.raises(ValueError, match=r"first.*last.*--select"):
            read_solutions(path, PROBLEM)
        assert_allclose(read_solutions(path, PROBLEM, select="last")[0], X)


def test_a_first_row_of_0_and_1_inside_the_box_must_be_settled(tmp_path):
    problem, text = mmo.get_problem("MMF2"), "0,1\n0.5,0.7\n"
    with pytest.raises(ValueError, match="--header yes or no"):
        read(tmp_path, text, problem)
    assert [len(read(tmp_path, text, problem, header=flag)) for flag in (True, False)] == [1, 2]


def test_wrong_objectives_get_a_warning_and_rounded_ones_do_not(tmp_path):
    assert_allclose(read(tmp_path, BOTH.to_csv(index=False, float_format="%.5g")), X, rtol=1e-4)
    with pytest.warns(UserWarning, match=r"5 of 5 solutions are not f\(x\) of MMF1: line 2"):
        assert_allclose(read(tmp_path, BOTH.assign(f2=BOTH.f2 + 1).to_csv(index=False)), X)


def test_a_bound_that_was_rounded_outwards_is_still_the_bound(tmp_path):
    assert read(tmp_path, "3.1416,1\n", mmo.get_problem("MMF8")).tolist() == [[np.pi, 1]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no numbers"),
        ("x1,x2\n", "holds no numbers"),
        ("#DIV/0!,0.5\n2.5,0.5\n", "line 1, column 1 is '#DIV/0!'"),
        ("2,5;0,5\n#NV;-0,5\n", "line 2, column 1 is '#NV'"),
        ("2.5 0.5\n#N/A 0.5\n", "line 2, column 1 is '#N/A'"),
        ("1.5,0.5\n2.5,NaN\n", "line 2, column 2 is 'NaN'"),
        ("1.5,O.5\n2.5,0.5\n2.6,0.5\n", "line 1, column 2 is 'O.5'"),
        ("1.5,\n2.5,0.5\n2.6,0.5\n", "line 1, column 2 is empty"),
        ("1.5,0.5\n2.5\n2.6,0.5\n", "line 2, column 2 is empty"),
        ("1.5,0.5\nx1,x2\n2.6,0.5\n", "line 2, column 1 is 'x1'"),
        ("1.5,0.5\n2.5,1e999\n", "line 2, column 2 is inf"),
        ("1.5;0.5\n2,5;0,5\n", "mixes decimal marks"),
        ("1,5,0,5\n2,5,0,25\n", "comma both the delimiter and the decimal mark"),
        ("x1,x2\n1,5,0,5\n2,5,0,25\n", "is the comma a decimal mark too"),
        ("1.5,0.5,0.1\n2.5,0.5,0.1\n2.6,0.5,0.1\n", "3 columns; MMF1 needs 2 variables, or 4"),
        ("x1,x2,x3,x4\n1.5,0.5,0.1,0.1\n", "names 4 variables"),
        ("f1,f2\n1.5,0.5\n", "names 0 variables and 2 objectives"),
        (pd.DataFrame(X.T).to_csv(header=False, index=False), "transposed"),
        ("0.5,1.5\n", r"line 1 has x1 = 0.5, outside \[1, 3\]"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01", "not text"),
        (b"\xd0\xcf\x11\xe0 rest", "old .xls"),
        (b"PK\x03\x04 cut short", "cannot be read as an xlsx"),
        (b"\x93NUMPY cut short", "cannot be read as an array"),
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM", "cannot be read as a MATLAB file"),
        (b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\x01IM\x0e\0\0\0\xff\0\0\0", "cannot be read as a MATLAB file"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, content, message):
    with pytest.raises(ValueError, match=f"run.txt: .*{message}"):
        read(tmp_path, content)


@given(st.text('0123456789.,;\t \n"-ex#', max_size=40))
def test_any_text_gives_solutions_or_a_plain_error(folder, text):
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            solutions = read(folder, text)
    except ValueError as error:
        assert str(error).startswith(str(folder))
    else:
        assert ((solutions >= PROBLEM.lower) & (solutions <= PROBLEM.upper)).all()


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
@pytest.mark.parametrize("name", ["Länge", "Coût", "µm", "año"])
def test_a_name_with_an_accent_can_be_asked_for(tmp_path, name, encoding):
    text = BOTH.iloc[:, :2].set_axis([name, "b"], axis=1).to_csv(index=False)
    assert_allclose(read(tmp_path, text.encode(encoding), variables=f"{name},b"), X)


class LeavesAMark:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_nothing_is_unpickled(tmp_path):
    mark = tmp_path / "mark"
    np.save(tmp_path / "objects.npy", np.array([LeavesAMark(mark)], dtype=object))
    for protocol in (0, 2, 5):
        (tmp_path / f"pickle{protocol}.npy").write_bytes(pickle.dumps(LeavesAMark(mark), protocol))
    for path in list(tmp_path.iterdir()):
        with pytest.raises(ValueError, match="pickle"):
            read_solutions(path, PROBLEM)
    assert not mark.exists()


def oversized_files(folder):
    with (folder / "sparse.csv").open("wb") as file:
        file.truncate(4 * 10**9)
    with (folder / "lies.npy").open("wb") as file:
        np.lib.format.write_array_header_1_0(file, {"descr": "<f8", "fortran_order": False, "shape": (10**10, 2)})
    with zipfile.ZipFile(folder / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/sharedStrings.xml", bytes(210_000_000))
    savemat(folder / "zeros.mat", {"X": np.zeros((2_000_000, 2))}, do_compression=True)
    (folder / "long.csv").write_text("1,1\n" * 10_000_000)
    return sorted(folder.iterdir())


def test_oversized_requests_are_refused_under_a_memory_cap(tmp_path):
    code = """
import importlib.util, pathlib, resource, sys
import h5py, openpyxl, psutil
if importlib.util.find_spec("matio"):
    import matio
import mmo_core as mmo
from mmo_compendium.user.readers import read_runs
cap = psutil.Process().memory_info().vms + 400_000_000
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
attempts = [lambda p=p: read_runs(pathlib.Path(p), mmo.get_problem("MMF1")) for p in sys.argv[1:]]
attempts += [lambda a=a: mmo.minimize("MMF1", a, pop_size=10**8, max_evals=10**9) for a in mmo.ALGORITHMS]
for attempt in attempts:
    try:
        attempt()
    except ValueError as error:
        print(error)
"""
    messages = python("-c", code, *oversized_files(tmp_path)).splitlines()
    assert len(messages) == 5 + len(mmo.ALGORITHMS)
    assert [line for line in messages if "past the limit" not in line] == [messages[1]]
    assert "lies.npy: it cannot be read" in messages[1]
