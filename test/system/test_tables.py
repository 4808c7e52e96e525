"""`load` reads a table right, or names the line that it cannot be sure of."""

import random

import pytest
from loading import assert_narrowest, printer, results_of


@pytest.fixture
def run(abound, tmp_path):
    return printer(abound, tmp_path)


TABLE = [["0.1", "-2"], ["1500", "4.25"]]
TABLES = [
    (b"0.1,-2\n1500,4.25\n", "", TABLE),
    (b"x,y\r\n0.1, -2\r\n\r\n1.5E+3, +4.25", "", TABLE),
    ("\ufeffx;y\n0,1;-2\n\n1500;4,25\n".encode(), "", TABLE),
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
    # Titles, and headers of several rows.
    (b"Title,\n,\nx,y\n0.1,-2\n1500,4.25\n", "", TABLE),
    (b"Title,\n,\n0.1,-2\n1500,4.25\n", ', decimal="."', TABLE),
    (b"Two runs\nx (m) y (m)\n0.1 -2\n1500 4.25\n", "", TABLE),
    (b"x,y\nmm,mm\n0.1,-2\n1500,4.25\n", "", TABLE),
    (b"run,run\nfirst,last\n0.1,-2\n1500,4.25\n", "", TABLE),
    (b"   x     y\n----  ----\n 0.1    -2\n1500  4.25\n", "", TABLE),
    (b"Heights of trees\nh\n1\n2\n", "", ["1", "2"]),
    (b"Trees\n\nh\n[ft]\n1\n2\n\n", "", ["1", "2"]),
    (b"h\nname,h\n,m\nash,1\nelm,2\n", ', "h"', ["1", "2"]),
    (b"h,2020\n1,5\n2,6\n", ', "h"', ["1", "2"]),
    (b"#,h\n7,1\n8,2\n", ', "h"', ["1", "2"]),
    (b"total,missing\n0.1,-2\n1500,4.25\n", "", TABLE),
    (b"0,1\n2,3\n", "", [["0", "1"], ["2", "3"]]),
    (b"0.0\n0.5\n", "", ["0", "0.5"]),
    # Row names.
    (b'"h"\n"7" 1\n"9" 2\n', ', "h"', ["1", "2"]),
    (b"h\tw\nash\t1\t5\nelm\t2\t6\n", ', "h"', ["1", "2"]),
    (b"h,w\n1,5,\n2,6,\n", ', "h"', ["1", "2"]),
    (b",h\n0,5\n1,6\n", ", skip=1", [["0", "5"], ["1", "6"]]),
    # Comments.
    (b'x,y\n0.1,-2\n#7,8\n# 5" long, or so\n#TODO\n######\n1500,4.25\n', "", TABLE),
    (b"#####\n# h\n#####\n\n1\n\n#more\n2\n", "", ["1", "2"]),
    (b"w,h\n5,1\n#WERT!,2\n", ', "h"', ["1", "2"]),
    (b'tag,h\n"#a",1\n# next, taller\nb,2\n', ', "h"', ["1", "2"]),
    # Delimiters within cells.
    (b"tags,h\nx;y|z,1\n5;6|7,2\n", ', "h"', ["1", "2"]),
    (b"a;b,h\nx;5;y,1\nx;6;y,2\n", ', "h"', ["1", "2"]),
    (b"place\th\nRome; Italy,\t1\nOslo; Norway,\t2\n", ', "h"', ["1", "2"]),
    (b"place h\nx,y 1\nx,z 2\n", ', "h"', ["1", "2"]),
    (b'path,h\n"C:\\",1\n"D:\\",2\n', ', "h"', ["1", "2"]),
    (b"\t1\n\t2\n", "", ["1", "2"]),
    (b"\t0.1,-2\n\t1500,4.25\t\n", "", TABLE),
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


REFUSED = [
    (b"x,y\n", "", "no rows of numbers"),
    (b"1,2\n\n3\n4,5\n", "", "line 3 has 1 column, but line 1 has 2"),
    (b"1,2\n3,4,5\n", "", "line 2 has 3 columns"),
    (b"1,2\n3,NaN\n", "", "line 2, column 2: 'NaN' is not a real number"),
    (b"nan,inf\n1,2\n", "", "line 1, column 1: 'nan'"),
    (b"1\n#N/A\n2\n", "", "line 2, column 1: '#N/A'"),
    (b"1,2,3\n4,,6\n", "", "line 2, column 2: the cell is empty"),
    (b"x,y\n1,\n3,4\n", "", "line 2, column 2: the cell is empty"),
    (b"year,2020\n1,2\n", "", "if this line is a header, pass skip=1"),
    (b"1,2\n3,4e", "", "line 2, column 2: '4e' is not a number"),
    (b'1,2\n3,"4', "", "a quote in line 2 is never closed"),
    (b"1e999\n", "", "too large"),
    (b"5%\n6%\n", "", "line 1, column 1: '5%' is not a number"),
    (b"5 kg\n6\n", "", "line 1"),
    (b'"1,234",5\n', "", "decimal mark or a thousands separator"),
    (b"1.234;5\n", "", "decimal mark or a thousands separator"),
    (b"1,5;1.234\n", "", "the table's decimal mark is ','"),
    (b"x\n1,5\n2,5\n", "", 'decimal=","'),
    (b"x,y\n1,2\n", ', "z"', "its columns are 'x and y'"),
    # Rows whose numbers are missing.
    (b"name,h\nash,\nelm,2\n", ', "h"', "line 2, column 2: the cell is empty"),
    (b"name,h\nash,unknown\nelm,2\n", ', "h"', "line 2, column 2: 'unknown'"),
    (b"name,city,h\nash,Rome\nelm,Oslo,2\n", ', "h"', "line 2 has 2 columns, but line 1 has 3"),
    (b"x,y\nlost,lost\n1,2\n", "", "line 2, column 1: 'lost'"),
    (b"x,y\nlost,unknown\n1,2\n", "", "line 2, column 1: 'lost'"),
    (b"missing,missing\n1,2\n", "", "line 1, column 1: 'missing'"),
    (b"x\nlost\n1\n", "", "if this line is a header, pass skip=2"),
    (b'x\n1\n2\n""\n', "", "line 4 is empty"),
    (b"x\n1\n\n2\n", "", "line 3 is empty"),
    (b"x;y\n1;2\n;\n3;4\n", "", "line 3 is empty"),
    (b",\n1,2\n", "", "line 1 is empty"),
    (b"x\ty\n1\t\n\t2\n", "", "line 2, column 2: the cell is empty"),
    (b"x y z\n1  3\n4 5 \n", "", "line 2 may have an empty cell"),
    # Columns that may be shifted.
    (b",x\n0,5\n1,6\n", "", "line 1 has no name for the first column"),
    (b"x\n4\t5\n9\t6\n", ', "x"', "the header in line 1 has 1 column, but line 2 has 2"),
    (b"x\n1,5\n2,5\n", ', "x"', 'decimal=","'),
    (b"name,h\nash,1,5\nelm,2,5\n", ', "h"', "the header in line 1 has 2 columns"),
    (b"t w\n1 5 kg\n2 6 kg\n", ', "t"', "the header in line 1 has 2 columns"),
    (b"x,y\n0,5,\n1,6,\n", ', "x"', "the header in line 1 has 2 columns, but line 2 has 3"),
    (b"x\n5 000\n7 500\n", "", "the header in line 1 has 1 column"),
    (b"1\t2 000\n3\t4 000\n", "", "line 1, column 2: '2 000'"),
    (b"1,2\n3,4\n", ', "1"', "it has no header"),
    (b"0,1\n0.5,2.0\n", "", "line 1 may be data, or a header"),
    # Rows that may be hidden.
    (b"tag,h\n#1,4\nb,6\n", ', "h"', "line 2 starts with '#'"),
    (b"tag,h\n1,4\n# of 2,5\nb,6\n", ', "h"', "line 3 starts with '#'"),
    (b"colour,h\n#ff0000,4\n", ', "h"', "line 2 starts with '#'"),
    (b'size,h\n"5 in,1\n"6 in,2\n', ', "h"', "a quote in line 2 is never closed"),
]


@pytest.mark.parametrize(("contents", "arguments", "says"), REFUSED)
def test_doubtful_tables_are_refused_with_their_place(run, tmp_path, contents, arguments, says):
    (tmp_path / "t.csv").write_bytes(contents)
    done = run(f'load("t.csv"{arguments})')
    assert done.returncode == 1 and "program.ab:1:12: error: cannot load" in done.stderr
    assert says in done.stderr


@pytest.mark.parametrize(
    "error",
    ["#Error", "#SPILL!", "#WERT!", "#¡VALOR!", "#ЗНАЧ!", "#NOM?", "#N/D", "#NV", "#YOK", "#####"],
)
@pytest.mark.parametrize("table", ["x\n{}\n1\n", "x y\n{} 2\n3 4\n", "1;2\n{};4\n", "1\n{}"])
def test_a_spreadsheets_error_is_no_comment(run, tmp_path, table, error):
    (tmp_path / "t.csv").write_text(table.format(error), encoding="utf-8")
    done = run('load("t.csv")')
    assert done.returncode == 1 and "line 2" in done.stderr
