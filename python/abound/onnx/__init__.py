"""Networks from ONNX files, as functions for any query. Loading one needs the package `onnx`."""

import os
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from abound.onnx._network import Network


def load(model: "str | os.PathLike[str] | Any") -> "Network":
    """The function of real numbers that a file, or an `onnx.ModelProto`, describes.

    An operator or an attribute that abound does not know raises `abound.Error`, which names it.
    """
    from abound.onnx._network import Network, read

    return Network(read(model))
