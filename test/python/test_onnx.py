"""abound.onnx, beside onnxruntime and beside exact arithmetic."""

import pickle
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

import abound

onnx = pytest.importorskip("onnx")
onnxruntime = pytest.importorskip("onnxruntime")

RANDOM = np.random.RandomState(0)
IMAGES, ROWS = (2, 4, 5, 6), (2, 3)
node = onnx.helper.make_node


def weights(*shape):
    return RANDOM.uniform(-1, 1, shape).astype(np.float32)


def model_of(nodes, shape, constants=None, opset=21):
    value = onnx.helper.make_tensor_value_info
    graph = onnx.helper.make_graph(
        nodes,
        "test",
        [value("x", onnx.TensorProto.FLOAT, shape)],
        [value("y", onnx.TensorProto.FLOAT, None)],
        [onnx.numpy_helper.from_array(np.asarray(v), k) for k, v in (constants or {}).items()],
    )
    version = onnx.helper.make_opsetid("", opset)
    return onnx.helper.make_model(graph, opset_imports=[version], ir_version=10)


def single(operator, shape, *inputs, opset=21, **attributes):
    constants = {f"c{i}": value for i, value in enumerate(inputs)}
    return model_of(
        [node(operator, ["x", *constants], ["y"], **attributes)], shape, constants, opset
    )


def compare(model, x):
    """onnxruntime computes in float32, which is all of the tolerance."""
    session = onnxruntime.InferenceSession(model.SerializeToString())
    network = abound.onnx.load(model)
    (expected,) = session.run(None, {"x": x})
    lo, hi = abound.print(network(x)).value
    assert np.shape(lo) == expected.shape and np.all(hi - lo < 1e-12)
    np.testing.assert_allclose(lo, expected, rtol=1e-4, atol=1e-5)

    step = np.sign(weights(*x.shape)) / 64
    lo, hi = abound.bound(lambda t: network(x + t * step), (0, 1)).at(1)
    (moved,) = session.run(None, {"x": x + step})
    assert np.all((lo - 1e-4 <= moved) & (moved <= hi + 1e-4)) and np.median(hi - lo) < 0.01


ACTIVATIONS = """Relu Sigmoid Tanh Softplus Softsign LeakyRelu Elu Selu Celu HardSigmoid HardSwish
    Mish Gelu Erf Exp Abs Neg Sin Atan Softmax LogSoftmax ReduceMean ReduceMax ReduceL2 Identity
    ReduceLogSumExp Flatten Transpose Dropout"""
STRIDED = {"kernel_shape": [2, 3], "strides": [2, 2]}
CASES = {
    **{name: single(name, ROWS) for name in ACTIVATIONS.split()},
    **{
        name: single(name, ROWS, weights(3) + 2)
        for name in ["Add", "Sub", "Mul", "Div", "PRelu", "Min"]
    },
    "tanh gelu": single("Gelu", ROWS, approximate="tanh"),
    "old softmax": single("Softmax", IMAGES, opset=11),
    "clip": single("Clip", ROWS, np.float32(-np.inf), np.float32(0.25)),
    "old clip": single("Clip", ROWS, opset=9, min=-0.25),
    "power": single("Pow", ROWS, np.float32(3)),
    "matmul": single("MatMul", IMAGES, weights(6, 2)),
    "gemm": single(
        "Gemm", ROWS, weights(4, 2), weights(4), alpha=0.3, beta=2.0, transA=1, transB=1
    ),
    "einsum": single("Einsum", ROWS, weights(3, 4), equation="ij,jk->ki"),
    "convolution": single(
        "Conv", IMAGES, weights(6, 2, 2, 3), weights(6), group=2, pads=[1, 0, 0, 2], **STRIDED
    ),
    "dilated": single("Conv", (1, 2, 9), weights(3, 2, 3), dilations=[2], pads=[1, 2]),
    "same lower": single("Conv", IMAGES, weights(1, 4, 2, 3), auto_pad="SAME_LOWER", **STRIDED),
    "transposed": single(
        "ConvTranspose",
        IMAGES,
        weights(4, 3, 2, 3),
        weights(6),
        group=2,
        pads=[1, 0, 0, 2],
        output_padding=[1, 0],
        **STRIDED,
    ),
    "max pool": single("MaxPool", IMAGES, pads=[1, 1, 0, 1], ceil_mode=1, **STRIDED),
    "mean pool": single("AveragePool", IMAGES, auto_pad="SAME_UPPER", **STRIDED),
    "mean with padding": single(
        "AveragePool", IMAGES, pads=[1, 1, 1, 1], ceil_mode=1, count_include_pad=1, **STRIDED
    ),
    "global pool": single("GlobalAveragePool", IMAGES),
    "batch norm": single("BatchNormalization", IMAGES, *weights(3, 4), weights(4) + 2),
    "instance norm": single("InstanceNormalization", IMAGES, *weights(2, 4), epsilon=0.1),
    "group norm": single("GroupNormalization", IMAGES, *weights(2, 4), num_groups=2),
    "layer norm": single("LayerNormalization", IMAGES, *weights(2, 5, 6), axis=2),
    "sum": single("ReduceSum", IMAGES, [1, -1], keepdims=0),
    "old sum": single("ReduceSum", IMAGES, opset=11, axes=[0]),
    "reshape": single("Reshape", IMAGES, [0, -1, 3]),
    "slice": single("Slice", IMAGES, [-9, 1], [-(2**63), 2**63 - 1], [1, 3], [-1, 2]),
    "gather": single("Gather", IMAGES, [[0, -1]], axis=2),
    "pad": single("Pad", ROWS, [1, -1, 0, 2], np.float32(0.1)),
    "crop and pad": single("Pad", ROWS, [0, -2, 1, 4]),
    "reflect": single("Pad", ROWS, opset=10, pads=[0, 2, 1, 0], mode="reflect"),
    "expand": single("Expand", ROWS, [2, 1, 1]),
}


@pytest.mark.parametrize("name", CASES)
def test_an_operator(name):
    model = CASES[name]
    shape = [axis.dim_value for axis in model.graph.input[0].type.tensor_type.shape.dim]
    compare(model, weights(*shape))


def test_a_residual_network_that_computes_its_shapes():
    nodes = [
        node("Conv", ["x", "k"], ["a"], pads=[1] * 4),
        node("Relu", ["a"], ["b"]),
        node("Add", ["b", "x"], ["c"]),
        node("Split", ["c"], ["d", "e"], axis=1, num_outputs=2),
        node("Concat", ["e", "d"], ["f"], axis=3),
        node("Shape", ["f"], ["shape"]),
        node("Constant", [], ["zero"], value_int=0),
        node("Gather", ["shape", "zero"], ["count"]),
        node("Unsqueeze", ["count", "first"], ["counts"]),
        node("Concat", ["counts", "rest"], ["flat"], axis=0),
        node("Reshape", ["f", "flat"], ["g"]),
        node("Gemm", ["g", "w"], ["y"]),
    ]
    constants = {"k": weights(2, 2, 3, 3), "first": [0], "rest": [-1], "w": weights(18, 2) / 8}
    compare(model_of(nodes, ("N", 2, 3, 3), constants), weights(3, 2, 3, 3))


@pytest.fixture
def hat(tmp_path):
    """relu(x + y) - 2 relu(x - 1/2)."""
    nodes = [node("Gemm", ["x", "a", "b"], ["s"]), node("Relu", ["s"], ["h"])]
    values = {"a": [[1, 1], [1, 0]], "b": [0, -0.5], "c": [[1], [-2]]}
    constants = {name: np.float32(value) for name, value in values.items()}
    model = model_of([*nodes, node("MatMul", ["h", "c"], ["y"])], ("N", 2), constants)
    onnx.save(model, tmp_path / "hat.onnx")
    return abound.onnx.load(tmp_path / "hat.onnx")


def test_queries_take_a_network(hat):
    box = (np.zeros(2), np.ones(2))
    assert pickle.loads(pickle.dumps(hat)).inputs == {"x": (None, 2)}
    lo, hi = abound.maximize(lambda x: hat(x)[0, 0], box).value
    assert lo <= 1.5 <= hi < lo + 1e-6
    assert abound.prove(lambda x: hat(x) <= 1.6, box).status == "proved"
    assert abound.prove(lambda x: hat(x) <= 1.4, box).status == "refuted"
    lo, hi = abound.integrate(lambda x: hat(x).sum(), box, tol=1e-4).value
    assert lo <= 0.75 <= hi < lo + 1e-3
    assert abound.bound(hat, (np.full(2, 0.75), np.ones(2)), degree=1).shape == (1, 1)


def test_a_crop_may_reach_into_the_padding():
    network = abound.onnx.load(single("Pad", (3,), [-4, 2], np.float32(7)))
    assert np.array_equal(abound.print(network(np.ones(3))).value, [[7], [7]])


def test_an_old_prelu_has_a_slope_for_each_channel():
    network = abound.onnx.load(single("PRelu", (1, 2, 2), np.float32([2, 3]), opset=6))
    assert np.array_equal(abound.print(network(-np.ones(4))).value, [[[[-2, -2], [-3, -3]]]] * 2)


def test_integers_that_depend_on_the_input_are_not_taken_for_real_numbers():
    def ending_in(*last):
        nodes = [node("Less", ["x", "zero"], ["c"]), node("Where", ["c", "two", "three"], ["w"])]
        nodes += [*last, node("Cast", ["n"], ["y"], to=onnx.TensorProto.FLOAT)]
        return model_of(nodes, ROWS, {"zero": np.float32(0), "two": 2, "three": 3})

    network = abound.onnx.load(ending_in(node("Max", ["two", "w"], ["n"])))
    assert np.array_equal(abound.print(network(np.ones(ROWS))).value, np.full((2, *ROWS), 3))
    halved = ending_in(node("Identity", ["w"], ["i"]), node("Div", ["i", "two"], ["n"]))
    with pytest.raises(abound.Error, match="Div.*constant"):
        abound.onnx.load(halved)(np.ones(ROWS))


def test_a_cast_does_not_round_a_long_integer():
    nodes = [node("Cast", ["n"], ["f"], to=onnx.TensorProto.DOUBLE), node("Sub", ["f", "x"], ["y"])]
    network = abound.onnx.load(model_of(nodes, (), {"n": 2**60 + 1}))
    assert tuple(abound.print(network(2**60)).value) == (1, 1)


def test_arithmetic_on_weights_does_not_round():
    nodes = [node("Div", ["a", "b"], ["q"]), node("Mul", ["q", "x"], ["y"])]
    network = abound.onnx.load(model_of(nodes, (), {"a": np.float32(0.1), "b": np.float32(3)}))
    lo, hi = abound.print(network(1.0)).value
    assert lo < Fraction(float(np.float32(0.1))) / 3 < hi < lo + 1e-16


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (single("TopK", ROWS, [1], name="best"), "operator TopK .node 'best'"),
        (single("Relu", ROWS, domain="com.example"), "com.example.Relu"),
        (single("Add", ROWS, weights(2), opset=6, broadcast=1, axis=0), "attribute axis"),
        (single("BatchNormalization", ROWS, *weights(4, 3), training_mode=1), "training_mode"),
        (single("Dropout", ROWS, np.float32(0.5), True), "Dropout.*training"),
        (single("Cast", ROWS, to=onnx.TensorProto.INT32), "Cast.*int32"),
        (single("MatMul", ROWS, weights(4, 4)), "MatMul"),
        (single("Add", ROWS, np.float32(np.nan)), "Add"),
        (model_of([node("Relu", ["lost"], ["y"])], ROWS), "'lost'"),
        (single("Relu", (3, 2)), r"shape \(3, 2\), not \(2, 3\)"),
    ],
)
def test_what_is_refused_is_named(model, words):
    with pytest.raises(abound.Error, match=words):
        abound.onnx.load(model)(weights(*ROWS))


@pytest.mark.parametrize("content", [b"", b"1,2,3\n", bytes(range(256))])
def test_a_file_that_is_no_model(tmp_path, content):
    (tmp_path / "bad.onnx").write_bytes(content)
    with pytest.raises(abound.Error, match="ONNX model"):
        abound.onnx.load(tmp_path / "bad.onnx")


def test_abound_alone_does_not_load_onnx():
    code = "import abound, sys; abound.onnx.load; assert 'onnx' not in sys.modules"
    subprocess.run([sys.executable, "-B", "-c", code], check=True)
