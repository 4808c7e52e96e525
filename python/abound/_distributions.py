"""The distributions that `jensen` takes."""

from typing import Any, NamedTuple


class Distribution(NamedTuple):
    """A family's name, and its exact parameters."""

    name: str
    arguments: tuple[Any, ...]


def uniform(a: Any, b: Any) -> Distribution:
    """Uniform on [a, b]."""
    return Distribution("uniform", (a, b))


def beta(p: Any, q: Any) -> Distribution:
    """With a density proportional to x^(p - 1) (1 - x)^(q - 1) on [0, 1]."""
    return Distribution("beta", (p, q))


def normal(mu: Any, sigma: Any) -> Distribution:
    """With the mean mu and the standard deviation sigma."""
    return Distribution("normal", (mu, sigma))


def exponential(rate: Any) -> Distribution:
    """With the density rate * exp(-rate * x) for x >= 0."""
    return Distribution("exponential", (rate,))


def truncnormal(mu: Any, sigma: Any, a: Any, b: Any) -> Distribution:
    """The normal distribution, given that it falls in [a, b]."""
    return Distribution("truncnormal", (mu, sigma, a, b))


def samples(values: Any) -> Distribution:
    """Each of the values, equally likely."""
    return Distribution("samples", (values,))


def moments(mean: Any, variance: Any, a: Any, b: Any) -> Distribution:
    """Every distribution on [a, b] with this mean and variance."""
    return Distribution("moments", (mean, variance, a, b))
