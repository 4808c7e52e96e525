"""The package inside a program that has set a locale."""

import locale
import subprocess

import numpy as np
import pytest

import abound


# Belongs in test_manners.py.
def test_a_decimal_comma_in_the_locale_changes_no_result(tmp_path, monkeypatch):
    def results():
        precise = abound.bound(np.exp, (0, 1.5), precision=100)
        return precise.terms, str(precise), str(abound.bound(np.exp, (0, 1.5)))

    expected = results()
    define = ["localedef", "-i", "de_DE", "-f", "ISO-8859-1", tmp_path / "comma"]
    if subprocess.run(define, capture_output=True).returncode != 0:
        pytest.skip("the sources of the system's locales are not installed")
    monkeypatch.setenv("LOCPATH", str(tmp_path))
    before = locale.setlocale(locale.LC_NUMERIC)
    try:
        locale.setlocale(locale.LC_NUMERIC, "comma")
        assert locale.localeconv()["decimal_point"] == ","
        assert results() == expected
    finally:
        locale.setlocale(locale.LC_NUMERIC, before)
