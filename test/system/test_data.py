"""`load` reads what NumPy and spreadsheets write, and names the place of what it cannot read."""

import io
import json
import os
import random
import zipfile
from fractions import Fraction

import numpy as np
import pytest


@pytest.fixture
def run(abound, tmp_path):
    """Prints each expression, from a program that lies beside the data."""

    def run(*expressions):
        (tmp_path / "program.ab").write_text("".join(f"print {each}\n" for each in expressions))
        return abound("run", "--json", "--engine", "interp", tmp_path / "program.ab")

    return run


def results_of(done):
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def assert_narrowest(result, expected):
    """Each value is between neighbouring doubles, or is one."""
    expected = np.array(expected, dtype=object)
    assert result["shape"] == list(expected.shape)
    for (lo, hi), value in zip(result["values"], map(Fraction, expected.flat), strict=True):
        assert lo == value == hi or (lo < value < hi and hi == np.nextafter(lo, np.inf))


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


TABLE = [["0.1", "-2"], ["1500", "4.25"]]
TABLES = [
    (b"0.1,-2\n1500,4.25\n", "", TABLE),
    (b"x,y\r\n0.1, -2\r\n\r\n1.5E+3, +4.25", "", TABLE),
    ("\ufeffx;y\n0,1;-2\n;\n1500;4,25\n".encode(), "", TABLE),
    ("x\ty\r\n0,1\t−2\r\n1500\t4,25\r\n".encode("utf-16"), "", TABLE),
    ("Größe, 2 runs\n\nx (m);y, z\n.1;-2;\n1500.;4.25;\n".encode("cp1252"), "", TABLE),
    (b'"x ""a""","y,\nz"\n"0,1","-2"\n"1500","4,25"\n', "", TABLE),
    (b"# x y\n  0.1   -2\n1500 \t 4.25 \n", "", TABLE),
    (b"sep=|\n0.1|-2\n1500|4.25\n", "", TABLE),
    (b"0,1\n0.1,-2\n1500,4.25\n", ", skip=1", TABLE),
    (b"x\n1,5\n2,5\n", ', decimal=","', ["1.5", "2.5"]),
    (b"1,234\t2\n", ', decimal=","', ["1.234", "2"]),
    (b"1,5\n2,5\n", "", [["1", "5"], ["2", "5"]]),
    (b"x\n1\n2\n", "", ["1", "2"]),
    (b"7", "", "7"),
    (b"n,# of runs\n1\t,2\n", "", ["1", "2"]),
    (b"name,height,note\nash,1.5,\nelm,2,tall\n", ', "height"', ["1.5", "2"]),
]


@pytest.mark.parametrize(("contents", "arguments", "cells"), TABLES)
def test_tables_as_people_save_them(run, tmp_path, contents, arguments, cells):
    (tmp_path / "t.csv").write_bytes(contents)
    [result] = results_of(run(f'load("t.csv"{arguments})'))
    assert_narrowest(result, cells)


def test_decimals_of_a_large_table_are_enclosed_narrowly(run, tmp_path):
    generator = random.Random(1)
    cells = ["1e-400", "1.7976931348623157e308", "9007199254740993", "0.000", "0.5", "1e22", "1e23"]
    while len(cells) < 20000:
        value = generator.uniform(-1, 1) * 10.0 ** generator.randint(-30, 30)
        cells.append(f"{value:.{generator.randint(0, 21)}{generator.choice('eg')}}")
    (tmp_path / "t.csv").write_text("\n".join(cells))
    [result] = results_of(run('load("t.csv")'))
    assert_narrowest(result, cells)


def test_decimals_of_a_small_table_are_exact(run, tmp_path):
    (tmp_path / "t.csv").write_text("0.1,0.2\n")
    [result] = results_of(run('(sum(load("t.csv")) - 0.3) * 1e50 with precision=400'))
    assert all(abs(float(end)) < 1e-60 for end in result["values"][0])


MATRIX = saved(np.save, np.ones((2, 3)))
ARCHIVE = saved(np.savez, a=np.ones(2), b=np.ones(3))
REFUSED = [
    ("t.csv", b"", "", "it is empty"),
    ("t.csv", b"x,y\n", "", "no rows of numbers"),
    ("t.csv", b"1,2\n\n3\n4,5\n", "", "line 3 has 1 column, but line 1 has 2"),
    ("t.csv", b"1,2\n3,4,5\n", "", "line 2 has 3 columns"),
    ("t.csv", b"1,2\n3,NaN\n", "", "line 2, column 2: 'NaN' is not a real number"),
    ("t.csv", b"nan,inf\n1,2\n", "", "line 1, column 1: 'nan'"),
    ("t.csv", b"1\n#N/A\n2\n", "", "line 2, column 1: '#N/A'"),
    ("t.csv", b"1,2,3\n4,,6\n", "", "line 2, column 2: the cell is empty"),
    ("t.csv", b"x,y\n1,\n3,4\n", "", "line 2, column 2: the cell is empty"),
    ("t.csv", b"year,2020\n1,2\n", "", "if this line is a header, pass skip=1"),
    ("t.csv", b"1,2\n3,4e", "", "line 2, column 2: '4e' is not a number"),
    ("t.csv", b'1,2\n3,"4', "", "a quote in line 2 is never closed"),
    ("t.csv", b"1e999\n", "", "too large"),
    ("t.csv", b"5%\n6%\n", "", "line 1, column 1: '5%' is not a number"),
    ("t.csv", b"5 kg\n6\n", "", "line 1"),
    ("t.csv", b'"1,234",5\n', "", "decimal mark or a thousands separator"),
    ("t.csv", b"1.234;5\n", "", "decimal mark or a thousands separator"),
    ("t.csv", b"1,5;1.234\n", "", "the table's decimal mark is ','"),
    ("t.csv", b"x\n1,5\n2,5\n", "", 'decimal=","'),
    ("t.csv", b"x,y\n1,2\n", ', "z"', "its columns are 'x and y'"),
    ("t.xlsx", ARCHIVE, "", "save it as CSV"),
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
