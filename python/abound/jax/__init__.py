"""Proven Taylor bounds of JAX functions, in place of `autobound.jax`.

>>> import jax.numpy as jnp
>>> from abound.jax import taylor_bounds
>>> bounds = taylor_bounds(jnp.exp, 2)(0.5, (0, 1))
>>> bool(bounds.lower(0.7) <= jnp.exp(0.7) <= bounds.upper(0.7))
True
"""

from abound.jax._bounds import TaylorBounds, taylor_bounds
from abound.jax._terms import Unsupported

__all__ = ["TaylorBounds", "Unsupported", "taylor_bounds"]
