"""Decides properties of ONNX networks: `python -m abound.vnnlib NET.onnx PROPERTY.vnnlib`."""

from abound.vnnlib._verify import Verdict, verify

__all__ = ["Verdict", "verify"]
