"""A query ends at its timeout and at Ctrl-C, wherever it is, and what it gives is true.

Left alone, each of these would spend a minute or more in one lowering or one evaluation, so the
limit here is no measure of speed. How closely a timeout is kept is measured in bench/.
"""

import json
import signal
import subprocess
import time

import numpy as np
import pytest
from mpmath import mp, mpf

mp.prec = 1000
PATIENCE = 10
NETWORK = """let A = load("net.npz", "A"); let B = load("net.npz", "B")
let C = load("net.npz", "C")
def net(x) = C @ tanh(B @ tanh(A @ x))
"""
WAVES = "sum(sin(k*x)*exp(x/k) for k in 1:400)"
LONG = {
    "prove": "prove net(x) <= 11 for x[784] in [0, 1] with ",
    "minimize": "minimize sum(sin(50*net(x))) for x[784] in [0, 1] with ",
    "bound": "bound net(x) for x[784] in [0, 1] with degree=1, precision=200, ",
    "wide bound": f"bound {WAVES} for x in [0, 1] with degree=64, precision=16384, ",
    "sharp": f"bound {WAVES} for x in [0, 1] with method=sharp, degree=20, precision=16384, ",
    "range": f"range {WAVES} for x in [0, 9] with precision=16384, tol=1e-4000, ",
    "integrate": f"integrate {WAVES} for x in [0, 1] with precision=16384, tol=1e-4000, ",
    "grid": f"integrate {WAVES} for x in [0, 1] with precision=16384, cells=99, degree=40, ",
    "jensen": f"jensen {WAVES} for x ~ uniform(0, 1) with precision=16384, degree=64, ",
    "descend": "descend sum(net(x)^2) for x[784] from 0.5 with precision=16384, ",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, random = tmp_path_factory.mktemp("network"), np.random.default_rng(1)
    shapes = {"A": (256, 784), "B": (256, 256), "C": (9, 256)}
    np.savez(folder / "net.npz", **{k: random.normal(size=s) / 16 for k, s in shapes.items()})
    return folder


@pytest.mark.parametrize("name", LONG)
def test_the_time_runs_out_inside_long_work(abound, folder, name):
    (result,) = abound.results(NETWORK + LONG[name] + "timeout=0.3", cwd=folder)
    assert result["status"] in ("budget", "unknown") and result["reason"] == "timeout"
    assert result["seconds"] < PATIENCE


@pytest.mark.parametrize("name", ["prove", "integrate", "descend"])
def test_ctrl_c_reaches_into_long_work(abound, folder, name):
    program = f"{NETWORK}print 1\n{LONG[name]}timeout=600"
    command = [abound.path, "--json", "-e", program]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        process.stdout.readline()
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        output, _ = process.communicate(timeout=PATIENCE)
    assert process.returncode == 3 and json.loads(output)["reason"] == "interrupt"


@pytest.mark.parametrize(
    ("query", "field", "truth"),
    [
        ("integrate 1/(1 + z)^1.5 for z in [0, 1e13]", "value", 2 - 2 / mp.sqrt(1 + mpf("1e13"))),
        ("minimize (x - y)^2 + cos(x + y) for x in [0, 2], y in [0, 2]", "value", -1),
    ],
)
def test_more_bits_are_never_worse_than_the_defaults(abound, query, field, truth):
    (plain,) = abound.results(query)
    (wide,) = abound.results(query + " with precision=16384, tol=1e-4800, timeout=1")
    lo, hi = map(mpf, wide[field])
    assert lo <= truth <= hi
    assert hi - lo <= 1.001 * (plain[field][1] - plain[field][0])


def test_a_bound_that_is_cut_short_still_holds(abound):
    (result,) = abound.results(LONG["wide bound"] + "timeout=1")
    (output,) = result["outputs"]
    lo, hi = map(mpf, output["range"])
    assert result["status"] == "budget" and hi - lo < 2000
    for x in map(mpf, [0, 0.25, 1]):
        assert lo <= sum(mp.sin(k * x) * mp.exp(x / k) for k in range(1, 400)) <= hi


@pytest.mark.parametrize("query", ["minimize exp(x)", "solve x^2 == 2"])
def test_a_slow_end_of_the_region_does_not_outlast_the_timeout(abound, query):
    (result,) = abound.results(
        f"{query} for x in [1, 9 + sum(sin(i + pi/7) for i in 0:10000)]"
        " with precision=16384, tol=1e-4000, timeout=0.2",
        timeout=20,
    )
    assert result["reason"] == "timeout"
