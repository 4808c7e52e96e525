"""Executes the notebook of the paper's applications, and checks what it computes and shows."""

import itertools
import math
import pickle
import tempfile
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import nbformat
import numpy as np
import pytest
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).parents[2] / "examples" / "python" / "paper.ipynb"
NAMES = [
    "enclosure",
    "path",
    "features",
    "labels",
    "fit",
    "cubic",
    "lowest",
    "grids",
    "waves",
    "gaps",
    "any_distribution",
]


def f(x):
    return 1.5 * np.exp(3 * x) - 25 * x**2


def falls(values):
    return all(later < earlier for earlier, later in itertools.pairwise(values))


@pytest.fixture(scope="module")
def run():
    """The notebook's variables, and the `outputs` of its cells."""
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    # The path of a socket must be short, and pytest's own folders may not be.
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        patch.setenv("IPYTHONDIR", folder)
        saved = Path(folder) / "variables.pickle"
        notebook.cells.append(
            nbformat.v4.new_code_cell(
                f"import pickle\nwith open({str(saved)!r}, 'wb') as file:\n"
                f"    pickle.dump({{name: globals()[name] for name in {NAMES}}}, file)"
            )
        )
        manager = AsyncKernelManager(
            transport="ipc",
            ip=f"{folder}/socket",
            connection_file=f"{folder}/kernel.json",
            # With no installed kernels to choose from, it starts this interpreter.
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
        )
        NotebookClient(notebook, km=manager, timeout=60).execute(cleanup_kc=True)
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        return SimpleNamespace(outputs=outputs, **pickle.loads(saved.read_bytes()))


def test_it_is_stored_without_outputs():
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)


def test_each_result_shows_its_formula_and_a_picture(run):
    shown = [output.data for output in run.outputs if output.output_type == "execute_result"]
    results = [run.enclosure, run.fit, run.cubic, run.lowest]
    results += [run.grids[2], run.waves, run.gaps[2], run.any_distribution]
    assert [data["text/plain"] for data in shown] == list(map(repr, results))
    for data in shown:
        formula, picture = ElementTree.fromstring(f"<div>{data['text/html']}</div>")
        assert formula.text == data["text/plain"]
        assert picture.tag == "{http://www.w3.org/2000/svg}svg"
        assert len(picture) > 0


def test_nothing_warns(run):
    assert not [out.text for out in run.outputs if "Warning" in out.get("text", "")]


def test_majorisation_reaches_the_minimum(run):
    x = np.linspace(0, 1, 10_001)
    assert np.all(f(x) <= run.enclosure.upper(x) + 1e-13)
    assert falls(f(np.array(run.path)))
    assert f(run.path[-1]) == pytest.approx(f(x).min(), abs=1e-4)


def test_descent_fits_the_regression(run):
    w, b = run.fit.point
    margins = run.labels * (run.features @ w + b)
    losses = [loss.mid for loss in run.fit.losses]
    assert losses[0] == pytest.approx(math.log(2))
    assert losses[-1] == pytest.approx(np.mean(np.logaddexp(0, -margins)))
    assert falls(losses[:10])
    gradient = -(run.labels / (1 + np.exp(margins))) @ np.c_[run.features, np.ones(100)] / 100
    assert np.abs(gradient).max() < 1e-3


def test_the_minima_are_global(run):
    assert run.cubic.status == run.lowest.status == "ok"
    assert -9 in run.cubic.value and run.cubic.point == (-2,)
    assert run.lowest.value == pytest.approx((-1.0316284535,) * 2, abs=1e-8)


def test_the_integrals_converge(run):
    assert all(math.e - 1 in integral.value for integral in run.grids.values())
    for coarse, fine in itertools.pairwise(run.grids.values()):
        assert coarse.value.width / fine.value.width == pytest.approx(8, rel=0.1)
    assert 0.34740017265724780 in run.waves.value
    assert run.waves.value.width <= 1e-10


def test_the_jensen_gaps_close(run):
    gaps = [result.gap for result in run.gaps.values()]
    assert all(math.sinh(1) - 1 in gap and gap.lo > 0 for gap in gaps)
    assert all(fine.width < coarse.width / 10 for coarse, fine in itertools.pairwise(gaps))
    # X is -0.5 or 0.5.
    assert math.cosh(0.5) - 1 in run.any_distribution.gap
    assert run.any_distribution.gap.lo > 0
