"""Errors and warnings, and the places in Python code that they name."""

import os
import sys
import warnings
from types import FrameType

import numpy as np


class Error(ValueError):
    """A mistake in a query, its function or its data, or a limit that was passed."""

    __module__ = "abound"


class DomainWarning(UserWarning):
    """A function is not proven to have a value everywhere. The result holds where it has one."""

    __module__ = "abound"


_LIBRARIES = tuple(os.path.dirname(file) + os.sep for file in (__file__, np.__file__))
_file_numbers: dict[str, int] = {}


def _users_frame() -> tuple[FrameType, int]:
    """The innermost frame outside this package and NumPy, and its distance from the caller's."""
    frame, depth = sys._getframe(2), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_LIBRARIES):
        frame, depth = frame.f_back, depth + 1
    return frame, depth


def users_place() -> tuple[int, int]:
    """The number of a file, and a line in it."""
    frame, _ = _users_frame()
    return _file_numbers.setdefault(frame.f_code.co_filename, len(_file_numbers)), frame.f_lineno


def file_name(number: int) -> str:
    return list(_file_numbers)[number]


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    warnings.warn(message, category, stacklevel=_users_frame()[1] + 1)
