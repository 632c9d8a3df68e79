"""The error that an impossible design raises, and the checks that every design shares."""

import math
from collections.abc import Callable, Mapping
from numbers import Real


class DesignError(ValueError):
    """A design that cannot work. The message names the value, the limit and the way out.

    :param below: for sizes that are too large, limits that hold together.
    """

    def __init__(self, *message: object, below: Mapping[str, float] | None = None) -> None:
        super().__init__(*message)
        self.below = dict(below or {})


def require_finite(name: str, value: object) -> float:
    """Return ``value`` as a float, or refuse it if it is not a finite number."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise DesignError(f"{name} must be a finite number, not {value!r}.")
    return float(value)


def require_length(name: str, value: object) -> float:
    """Return ``value`` as a float, or refuse it if it is not a positive length."""
    length = require_finite(name, value)
    if length <= 0:
        raise DesignError(f"{name} must be above 0 mm, not {length:g}.")
    return length


def require_positive(name: str, value: object) -> float:
    """Return ``value`` as a float, or refuse it if it is not above 0."""
    number = require_finite(name, value)
    if number <= 0:
        raise DesignError(f"{name} must be above 0, not {number:g}.")
    return number


def require_not_negative(name: str, value: object) -> float:
    """Return ``value`` as a float, or refuse it if it is below 0."""
    number = require_finite(name, value)
    if number < 0:
        raise DesignError(f"{name} must be 0 or more, not {number:g}.")
    return number


def require_count(name: str, value: object, minimum: int) -> int:
    """Return ``value`` as an int, or refuse it if it is not a whole number from ``minimum`` up."""
    count = require_finite(name, value)
    if not count.is_integer() or count < minimum:
        raise DesignError(f"{name} must be a whole number of at least {minimum}, not {count:g}.")
    return int(count)


def require_all(*checks: Callable[[], object]) -> None:
    """Run every check, and refuse with a line for each one that fails."""
    faults = []
    for check in checks:
        try:
            check()
        except DesignError as error:
            faults.append(str(error))
    if faults:
        raise DesignError("\n".join(faults))


def upper_limit(length: float, unit: str = "mm") -> str:
    """Write a limit in mm, rounded down so that every value below the text is allowed.

    >>> upper_limit(27.9916), upper_limit(1.0), upper_limit(0.012345)
    ('27.99 mm', '1.00 mm', '0.0123 mm')
    """
    decimals = _decimals(length)
    return f"{math.floor(length * 10**decimals + 1e-9) / 10**decimals:.{decimals}f} {unit}"


def lower_limit(length: float) -> str:
    """The same, rounded up so that every value above the text is allowed.

    >>> lower_limit(27.9916), lower_limit(1.0), lower_limit(0.012345)
    ('28.00 mm', '1.00 mm', '0.0124 mm')
    """
    decimals = _decimals(length)
    return f"{math.ceil(length * 10**decimals - 1e-9) / 10**decimals:.{decimals}f} mm"


def _decimals(length: float) -> int:
    """Two, or enough for three digits."""
    return 2 if length <= 0 else max(2, 2 - math.floor(math.log10(length) + 1e-12))
