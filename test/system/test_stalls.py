"""A search that cannot go on says why, at which operation, where, and what to try."""

import pytest

CANCELS = "2*(1e20 + sin(x)) - 2e20"


@pytest.mark.parametrize(
    ("query", "cause", "advice"),
    [
        (
            f"integrate {CANCELS} for x in [0, 1] with precision=53",
            ["rounding at precision=53", "near x = ", "the subtraction at 1:29"],
            "try precision=128",
        ),
        (
            f"integrate {CANCELS} for x in [4, 5] with precision=60",
            ["rounding at precision=60", "the subtraction at 1:29"],
            "try precision=128",
        ),
        (
            "integrate 1 + 1/(x - cos(x)) for x in [0, 1]",
            ["the division at 1:16 has no finite bound near x = 0.739"],
            "keep the region away",
        ),
        (
            "minimize log(x) + (y - 2)^2 for x in [0, 1], y in [0, 3]",
            ["log at 1:10 has no finite bound near x = 0, y = 2"],
            "keep the region away",
        ),
        ("minimize -x^3 for x in [0, inf]", ["passes the largest double"], "may be infinite"),
        ("integrate abs(sin(x)) for x in [-inf, 0]", ["towards x = -inf"], "end the region"),
        (
            "maximize exp(x)/1e300 for x in [0, 800] with precision=53",
            ["exp at 1:10 overflows near x = 7"],
            "precision=64",
        ),
        (
            "integrate x + interval(1, 2) for x in [0, 1]",
            ["the interval at 1:15 leaves a constant too uncertain"],
            "make the constant a variable",
        ),
        (
            "minimize x for x in [0, 2] subject to x^2 <= 2, x^2 >= 2",
            ["no point near x = 1.41421 is proven to meet the constraints"],
            "leave a little room",
        ),
        (
            "integrate exp(x) for x in [0, 1] with tol=1e-30",
            ["the result is in doubles"],
            "precision=128",
        ),
        (
            "prove exp(x - cos(x)) >= 1 + x - cos(x) for x in [0, 2]",
            ["near x = 0.739"],
            "if the sides touch",
        ),
    ],
)
def test_a_stall_is_explained(abound, query, cause, advice):
    done = abound("-e", query)
    assert done.returncode == 3, done.stdout + done.stderr
    *_, explanation, hint = done.stdout.splitlines()
    assert all(words in explanation for words in cause), explanation
    assert hint.startswith("  hint: ") and advice in hint
    (result,) = abound.results(query)
    assert result["reason"] == "precision"
    assert cause[0] in result["message"] and advice in result["message"]


def test_infeasible_says_when_the_domain_has_a_part_in_it(abound):
    by_domain = abound("-e", "minimize sqrt(x) for x in [-2, 1] subject to x <= -1").stdout
    assert "both meets the constraints and gives the expression a value" in by_domain
    plain = abound("-e", "minimize x for x in [0, 1] subject to x <= -1").stdout
    assert "no point of the region meets the constraints" in plain


@pytest.mark.parametrize(
    ("query", "option"),
    [
        ("kernel k = bound x for x with slack=0.1", "slack"),
        ("bound x for x in [0, 1] with slack=0.1", "slack"),
        ("jensen x for x ~ uniform(0, 1) with memory=1", "memory"),
        ("integrate x for x in [0, 1] with cells=2, tol=0.1", "tol"),
    ],
)
def test_an_option_without_effect_gets_a_warning(abound, query, option):
    done = abound("-e", query)
    assert done.returncode == 0 and f"warning: '{option}' has no effect" in done.stderr
