"""What a scene's formulas may use beyond SymPy's own functions.

A *span* is ``(symbol, low, high)``, as in SymPy's ``plot`` and ``integrate``.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

#: A SymPy expression or matrix, or anything that SymPy can turn into one.
Formula = Any
Span = tuple[Formula, Formula, Formula]


class Where(sp.Function):
    """A choice that SymPy leaves alone. Its own ``Piecewise`` is slow to build on long formulas."""

    is_real = True

    def _eval_derivative(self, symbol: Formula) -> Formula:
        condition, *branches = self.args
        return Where(condition, *(branch.diff(symbol) for branch in branches))


class SpanSearch(sp.Expr):
    """A number found by trying a formula over a span: ``(tool, formula, symbol, low, high)``."""

    is_real = is_commutative = True

    @property
    def free_symbols(self) -> set[Formula]:
        return set(_outer_symbols(self))


@lru_cache(maxsize=256)  # searches are nested, and SymPy asks each of them many times
def _outer_symbols(search: SpanSearch) -> frozenset[Formula]:
    _, formula, symbol, low, high = search.args
    return frozenset((formula.free_symbols - {symbol}) | low.free_symbols | high.free_symbols)


class Lookup(sp.Function):
    """A table of numbers as a function of its indices. Each table is a subclass."""

    is_real = True
    table: np.ndarray


def where(condition: Formula, then: Formula, otherwise: Formula = sp.nan) -> Formula:
    """One number or point if a condition holds, and another if not. NaN is not drawn."""
    condition = sp.sympify(condition)
    if isinstance(then, sp.MatrixBase):
        others = otherwise if isinstance(otherwise, sp.MatrixBase) else [otherwise] * len(then)
        return sp.ImmutableMatrix([where(condition, *x) for x in zip(then, others, strict=True)])
    if condition in (sp.true, sp.false):
        return sp.sympify(then if condition else otherwise)
    return Where(condition, then, otherwise)


def root(formula: Formula, span: Span) -> Formula:
    """The first place in a span where a formula changes sign, or the span's end if it does not."""
    return _search("root", formula, span)


def least(formula: Formula, span: Span) -> Formula:
    """A formula's least value over a span."""
    return _search("least", formula, span)


def least_at(formula: Formula, span: Span) -> Formula:
    """The place in a span where a formula is least."""
    return _search("least_at", formula, span)


def total(formula: Formula, each: tuple[Formula, Formula]) -> Formula:
    """A formula's sum over ``(symbol, count)``, with the symbol running from 0 to count - 1."""
    return _search("total", formula, (each[0], 0, each[1]))


def integral(formula: Formula, span: Span, points: int = 16) -> Formula:
    """A smooth formula's integral over a span, by Gauss's rule."""
    (symbol, low, high), index = span, sp.Dummy(real=True)
    places, weights = (_table(each)(index) for each in np.polynomial.legendre.leggauss(points))
    inside = sp.sympify(formula).xreplace({symbol: low + (high - low) * (places + 1) / 2})
    return total(weights * inside, (index, points)) * (high - low) / 2


def stored(values: ArrayLike) -> Callable[..., Formula]:
    """A solver's results, as a function with one index for each axis of the array.

    Between whole indices it is linear, and beyond the ends constant. Five digits are kept, and
    values that are not finite are not drawn.
    """
    table = np.asarray(values, dtype=float)
    digits = [float(f"{value:.5g}") if np.isfinite(value) else np.nan for value in table.flat]
    return _table(np.reshape(digits, table.shape))


def _table(values: np.ndarray) -> Callable[..., Formula]:
    return type("stored", (Lookup,), {"table": values, "nargs": values.ndim})


def _search(tool: str, formula: Formula, span: Span) -> Formula:
    symbol, low, high = span
    own = sp.Dummy(real=True)  # so that substituting for the symbol elsewhere cannot reach it
    with sp.evaluate(False):  # a new name simplifies nothing, and trying takes seconds
        body = sp.sympify(formula).xreplace({symbol: own})
    return SpanSearch(sp.Symbol(tool), body, own, sp.sympify(low), sp.sympify(high))
