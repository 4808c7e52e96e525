"""What pandas, NumPy and R write is read as the frame that they were given, or refused."""

import re
import subprocess

import numpy as np
import pandas as pd
import pytest
from loading import assert_narrowest, printer, results_of

NUMBERS = pd.DataFrame({"x": [10.5, -2.25, 300.0], "y": [4.0, 0.125, 6.5], "z": [7.5, 8.0, 9.75]})
TEXT = ["a;b|c", 'say "hi", twice', "d;e|f"]


def without(frame, rows, columns):
    frame = frame.copy()
    frame.loc[rows, list(columns)] = np.nan
    return frame


COMPLETE = {
    "numbers": NUMBERS,
    "column": NUMBERS[["x"]],
    "text": NUMBERS[["x", "y"]].assign(note=TEXT)[["note", "x", "y"]],
}
FRAMES = COMPLETE | {
    f"{name}-without-{columns}{''.join(map(str, rows))}": without(COMPLETE[name], rows, columns)
    for name, rows, columns in [
        ("numbers", [0], "x"),
        ("numbers", [0], "z"),
        ("numbers", [0, 1, 2], "x"),
        ("numbers", [0, 1, 2], "z"),
        ("numbers", [0], "xyz"),
        ("numbers", [1], "xyz"),
        ("numbers", [2], "xyz"),
        ("column", [0], "x"),
        ("column", [1], "x"),
        ("text", [0], "xy"),
        ("text", [0], "y"),
    ]
}

# Each writer comes with the loads that must succeed on a complete frame.
NAMED, WHOLE, BOTH = {"named"}, {"whole"}, {"named", "whole"}
PANDAS = [
    ({}, NAMED),
    ({"sep": "\t"}, NAMED),
    ({"sep": " "}, NAMED),
    ({"index_label": False}, NAMED),
    ({"index_label": False, "sep": "\t"}, NAMED),
    ({"index": False}, BOTH),
    ({"index": False, "sep": "\t"}, BOTH),
    ({"index": False, "sep": " "}, BOTH),
    ({"index": False, "sep": ";", "decimal": ","}, BOTH),
    ({"index": False, "quoting": 1}, BOTH),
    ({"index": False, "na_rep": "lost"}, BOTH),
]
R = [
    ("write.csv(frame, path)", NAMED),
    ("write.csv2(frame, path)", NAMED),
    ("write.table(frame, path)", NAMED),
    ("write.table(frame, path, na='')", NAMED),
    ("write.table(frame, path, sep=',', na='')", NAMED),
    ("write.table(frame, path, sep='\\t', quote=FALSE)", NAMED),
    ("write.csv(frame, path, row.names=FALSE)", BOTH),
    ("write.csv(frame, path, row.names=FALSE, na='')", BOTH),
    ("write.table(frame, path, row.names=FALSE)", BOTH),
    ("write.table(frame, path, row.names=FALSE, col.names=FALSE)", WHOLE),
]
NUMPY = [
    ({}, WHOLE),
    ({"delimiter": ",", "fmt": "%g"}, WHOLE),
    ({"fmt": "%10.3f", "header": True}, BOTH),
    ({"delimiter": ",", "header": True, "footer": "the end"}, BOTH),
    ({"delimiter": "\t", "header": True, "comments": ""}, BOTH),
]


def check(abound, folder, file, name, must_load):
    run, frame = printer(abound, folder), FRAMES[name]
    loads = [("named", f', "{column}"', frame[column]) for column in frame if column != "note"]
    for kind, argument, expected in [*loads, ("whole", "", frame)]:
        done = run(f'load("{file}"{argument})')
        is_real = "note" not in expected and expected.notna().all(axis=None)
        if done.returncode == 0 or (is_real and name in COMPLETE and kind in must_load):
            [result] = results_of(done)
            assert is_real, (folder / file).read_text()
            assert_narrowest(result, expected.to_numpy().squeeze().tolist())
        else:
            assert done.returncode == 1 and re.search(r"line \d|has no header", done.stderr)


@pytest.mark.parametrize("name", FRAMES)
@pytest.mark.parametrize(("options", "must_load"), PANDAS, ids=[str(each) for each, _ in PANDAS])
def test_pandas(abound, tmp_path, name, options, must_load):
    FRAMES[name].to_csv(tmp_path / "t.csv", **options)
    # A single column shows no delimiter, so its decimal commas need `decimal`.
    is_ambiguous = name == "column" and "decimal" in options
    check(abound, tmp_path, "t.csv", name, set() if is_ambiguous else must_load)


def test_pandas_header_of_unnamed_columns(abound, tmp_path):
    pd.DataFrame(NUMBERS.to_numpy()).to_csv(tmp_path / "t.csv", index=False)
    run = printer(abound, tmp_path)
    assert "pass skip=1" in run('load("t.csv")').stderr
    [result] = results_of(run('load("t.csv", skip=1)'))
    assert_narrowest(result, NUMBERS.to_numpy().tolist())


@pytest.fixture(scope="module")
def written_by_r(tmp_path_factory):
    """R is slow to start, so it writes all its files at once."""
    folder = tmp_path_factory.mktemp("r")
    script = []
    for name, frame in FRAMES.items():
        frame.to_csv(folder / f"{name}.source", index=False, na_rep="NA")
        script.append(f"frame <- read.csv('{name}.source')")
        script += [f"path <- '{name}-{i}.csv'; {call}" for i, (call, _) in enumerate(R)]
    (folder / "write.R").write_text("\n".join(script))
    subprocess.run(["Rscript", "--vanilla", "write.R"], cwd=folder, check=True, timeout=120)
    return folder


@pytest.mark.parametrize("name", FRAMES)
@pytest.mark.parametrize("writer", range(len(R)), ids=[call for call, _ in R])
def test_r(abound, written_by_r, name, writer):
    check(abound, written_by_r, f"{name}-{writer}.csv", name, R[writer][1])


@pytest.mark.parametrize("name", [name for name in FRAMES if "note" not in FRAMES[name]])
@pytest.mark.parametrize(("options", "must_load"), NUMPY, ids=[str(each) for each, _ in NUMPY])
def test_numpy(abound, tmp_path, name, options, must_load):
    if "header" in options:
        options = options | {"header": options.get("delimiter", " ").join(FRAMES[name])}
    np.savetxt(tmp_path / "t.csv", FRAMES[name].to_numpy(), **options)
    check(abound, tmp_path, "t.csv", name, must_load)
