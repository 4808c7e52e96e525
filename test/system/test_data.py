"""`load` reads NumPy's files, and names the place of what it cannot read."""

import io
import os
import pickle
import zipfile

import numpy as np
import pytest
from loading import assert_narrowest, printer, results_of


@pytest.fixture
def run(abound, tmp_path):
    return printer(abound, tmp_path)


def saved(write, *arrays, **named):
    file = io.BytesIO()
    write(file, *arrays, **named)
    return file.getvalue()


def test_npy_of_every_type_and_order(run, tmp_path):
    generator = np.random.default_rng(1)
    arrays = [np.array(2.5), np.array([True, False]), np.array([6e-8, -65504], dtype="f2")]
    for kind in ["f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"]:
        if kind[0] == "f":
            values = generator.normal(size=(2, 3, 4))
        else:
            limits = np.iinfo(kind)
            values = generator.integers(limits.min, limits.max, (2, 3, 4), dtype=kind)
            values[0, 0, :2] = limits.min, limits.max
        arrays += [values.astype(endian + kind, order=order) for endian in "<>" for order in "CF"]
    for i, array in enumerate(arrays):
        with open(tmp_path / f"{i}.npy", "wb") as file:
            np.lib.format.write_array(file, array, version=(1 + i % 3, 0))
    results = results_of(run(*(f'load("{i}.npy")' for i in range(len(arrays)))))
    for result, array in zip(results, arrays, strict=True):
        assert_narrowest(result, array.tolist())


@pytest.mark.parametrize("write", [np.savez, np.savez_compressed])
@pytest.mark.parametrize("zip64", [False, True])
def test_npz(run, tmp_path, monkeypatch, write, zip64):
    if zip64:
        monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 10)
    large = np.arange(30000.0).reshape(100, 300).T
    write(tmp_path / "two.npz", w=large, θ=[1, 2])
    write(tmp_path / "one.npz", [0.1])
    results = results_of(
        run('load("two.npz", "w")[::7, ::9]', 'load("two.npz", "θ")', 'load("one.npz")')
    )
    for result, expected in zip(results, [large[::7, ::9].tolist(), [1, 2], [0.1]], strict=True):
        assert_narrowest(result, expected)


def test_any_bool_byte_but_zero_is_one(run, tmp_path):
    np.save(tmp_path / "t.npy", np.array([0, 1, 2, 255], dtype="u1").view(bool))
    [result] = results_of(run('load("t.npy")'))
    assert_narrowest(result, np.load(tmp_path / "t.npy").astype(int).tolist())
    assert_narrowest(result, [0, 1, 1, 1])


@pytest.mark.filterwarnings("ignore:Duplicate name")
@pytest.mark.parametrize("files", ["a.npy a.npy", "a.npy b.npy a.npy", "a a.npy", "a.npy a"])
def test_npz_members_of_one_name_are_chosen_as_by_numpy(run, tmp_path, files):
    with zipfile.ZipFile(tmp_path / "t.npz", "w") as archive:
        for i, file in enumerate(files.split()):
            archive.writestr(file, saved(np.save, np.array([i, 7])))
    loads = ['load("t.npz", "a")'] + ([] if "b" in files else ['load("t.npz")'])
    for result in results_of(run(*loads)):
        assert_narrowest(result, np.load(tmp_path / "t.npz")["a"].tolist())


MATRIX = saved(np.save, np.ones((2, 3)))
ARCHIVE = saved(np.savez, a=np.ones(2), b=np.ones(3))
REFUSED = [
    ("t.csv", b"", "", "it is empty"),
    ("t.xlsx", ARCHIVE, "", "save it as CSV"),
    ("t.onnx", b"\x08\x07\x12\x07pytorch\n1\n2\n", "", "not a table: line 1 holds binary data"),
    ("t.bin", np.arange(9, dtype="f8").tobytes(), "", "it is not a table"),
    ("t.pkl", pickle.dumps(np.ones(3)), "", "it is not a table"),
    ("t.npy", b"1,2\n", "", "does not start as NumPy's files do"),
    ("t.npy", MATRIX[:40], "", "cut off in its header"),
    ("t.npy", MATRIX[:-1], "", "cut off at byte 175"),
    ("t.npy", MATRIX.replace(b"(2, 3)", b"(2, 2)"), "", "goes on after byte 160"),
    ("t.npy", MATRIX.replace(b"(2, 3)", b"(2,-3)"), "", "header is damaged"),
    ("t.npy", MATRIX, ', "a"', "has no name"),
    ("t.npy", saved(np.save, np.array([[1, 2], [np.nan, 4]]).T), "", "element [0, 1] is NaN"),
    ("t.npy", saved(np.save, np.ones(2, complex)), "", "the type '<c16'"),
    ("t.npy", saved(np.save, np.array([None])), "", "the type '|O'"),
    ("t.npy", saved(np.save, np.ones((0, 3))), "", "no elements"),
    ("t.npy", MATRIX.replace(b"}" + b" " * 15, b"'shape': (3, 2)}"), "", "header is damaged"),
    ("t.npz", ARCHIVE + saved(np.savez, a=np.zeros(2), b=np.ones(3)), ', "a"', "is damaged"),
    ("t.npz", ARCHIVE, "", "it holds 2 arrays, so name one"),
    ("t.npz", ARCHIVE, ', "c"', "it has no array 'c'"),
    ("t.npz", ARCHIVE[:300], ', "a"', "cut off at byte 300"),
    ("t.npz", ARCHIVE.replace(b"\xf0\x3f", b"\xf1\x3f", 1), ', "a"', "checksum is wrong"),
]


@pytest.mark.parametrize(
    ("name", "contents", "arguments", "says"), REFUSED, ids=range(len(REFUSED))
)
def test_bad_data_is_refused_with_its_place(run, tmp_path, name, contents, arguments, says):
    (tmp_path / name).write_bytes(contents)
    done = run(f'load("{name}"{arguments})')
    assert done.returncode == 1 and "program.ab:1:12: error: cannot load" in done.stderr
    assert says in done.stderr


def test_only_regular_files_are_read(run, tmp_path):
    os.mkfifo(tmp_path / "pipe.csv")
    assert "not a regular file" in run('load("pipe.csv")').stderr
    assert "not a regular file" in run('load(".")').stderr
    assert "No such file" in run('load("missing.csv")').stderr
