"""The files that queries write."""

import os
import stat
import threading

from abound._errors import Error


def write_whole(path: str, contents: bytes) -> None:
    """A failure, or a crash, leaves an earlier file as it was."""
    target = os.path.realpath(path)
    temporary = f"{target}.{os.getpid()}.{threading.get_ident()}.tmp"
    try:
        with open(temporary, "wb") as file:
            file.write(contents)
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    except BaseException:
        if os.path.exists(temporary):
            os.remove(temporary)
        raise


class Checkpoint:
    """The file that holds a search."""

    def __init__(self, path: str) -> None:
        # Another thread may change the working folder while the search runs.
        self._name, self._path = path, os.path.abspath(path)

    def read(self) -> bytes | None:
        try:
            if not stat.S_ISREG(os.stat(self._path).st_mode):
                raise Error(f"'{self._name}' is not a regular file")
        except FileNotFoundError:
            return None
        with open(self._path, "rb") as file:
            return file.read()

    def write(self, contents: bytes) -> str | None:
        """Says why, if it cannot."""
        try:
            write_whole(self._path, contents)
        except OSError as error:
            return f"cannot write '{self._name}': {error.strerror}"
        return None
