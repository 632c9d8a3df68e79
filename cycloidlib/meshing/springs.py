"""Three laws for the force between a pin and a tooth."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import lambertw

from cycloidlib.geometry.errors import DesignError, require_finite, require_length, require_positive
from cycloidlib.geometry.plane import Floats


@dataclass(frozen=True)
class TorsionSprings:
    """The clearance article's law: each pin is the same torsion spring, acting at the pin circle.

    It ignores that the moment arms differ.

    :param stiffness: $k_t$ of one pin, in N·m per radian.
    """

    stiffness: float

    def __post_init__(self) -> None:
        require_positive("stiffness", self.stiffness)


@dataclass(frozen=True)
class LinearSprings:
    """Each pin is the same spring along its common normal, with its true moment arm.

    :param stiffness: of one contact, in N/mm.
    """

    stiffness: float

    def __post_init__(self) -> None:
        require_positive("stiffness", self.stiffness)

    def approach(self, force: Floats, *_radii: Floats) -> tuple[Floats, Floats]:
        """As :meth:`HertzContact.approach`."""
        return force / self.stiffness, np.full(force.shape, 1 / self.stiffness)


@dataclass(frozen=True)
class HertzContact:
    r"""Elastic line contact (Hertz's law), with true moment arms and curvatures.

    A load $P$ per unit width makes a strip of half-width $b = \sqrt{4P\rho/(\pi E^*)}$, with
    $\rho$ the relative radius of curvature and $1/E^*$ the sum of both parts' $(1 - \nu^2)/E$.
    Two points one pin radius $r$ deep in each part approach by
    $\delta = P\,(2\ln(4r/b) - 1)/(\pi E^*)$. The law holds while $b$ is small beside $r$.

    :param width: the length of the contact line, which is the disc's thickness, in mm.
    :param youngs_modulus: $E$ in MPa. The default is steel's.
    :param poisson_ratio: $\nu$.
    :param pin: the pin's own $E$ and $\nu$, if it is of another material.
    """

    width: float
    youngs_modulus: float = 206_000.0
    poisson_ratio: float = 0.3
    pin: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        require_length("width", self.width)
        for modulus, ratio in filter(None, [(self.youngs_modulus, self.poisson_ratio), self.pin]):
            require_positive("youngs_modulus", modulus)
            require_poisson_ratio(ratio)

    def force(self, approach: Floats, relative_radius: Floats, pin_radius: Floats) -> Floats:
        """The force in N for an approach in mm."""
        scale = 4 * pin_radius**2 / (math.e * relative_radius)
        pressed = approach > 0
        # The law is δ = -scale·y·ln y, in a y that is proportional to the load. Its peak is at a
        # strip wider than the pin; holding the logarithm there keeps the force rising.
        depth = np.clip(approach / scale, 1e-300, 0.999 / math.e)
        logarithm = -lambertw(-depth, k=-1).real
        return np.where(pressed, math.pi * self._modulus * self.width * approach / logarithm, 0.0)

    def stress(self, force: Floats, relative_radius: Floats) -> Floats:
        r"""Hertz's peak pressure $\sqrt{P E^*/(\pi\rho)}$, in MPa."""
        return np.sqrt(force / self.width * self._modulus / (math.pi * relative_radius))

    def approach(
        self, force: Floats, relative_radius: Floats, pin_radius: Floats
    ) -> tuple[Floats, Floats]:
        """The approach in mm for a force above 0, and its growth with the force in mm/N."""
        give = 1 / (math.pi * self._modulus * self.width)
        logarithm = np.log(4 * pin_radius**2 / (math.e * give * force * relative_radius))
        # As in force(), the logarithm is held at 1 for a strip that is wider than the pin.
        logarithm, narrow = np.maximum(logarithm, 1), logarithm > 1
        return give * force * logarithm, give * np.maximum(logarithm - narrow, 0.1)

    @property
    def _modulus(self) -> float:
        disc = self.youngs_modulus, self.poisson_ratio
        return 1 / sum((1 - ratio**2) / modulus for modulus, ratio in (disc, self.pin or disc))


Springs = TorsionSprings | LinearSprings | HertzContact


def require_poisson_ratio(value: float) -> None:
    """Refuse a Poisson's ratio that no material has."""
    if not 0 <= require_finite("poisson_ratio", value) <= 0.5:
        raise DesignError(f"poisson_ratio must be from 0 to 0.5, not {value:g}.")
