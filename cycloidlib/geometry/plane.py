"""Points in the plane: arrays whose last axis holds x and y."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]


def to_points(numbers: ArrayLike) -> Floats:
    """Turn complex numbers x + iy into points."""
    z = np.asarray(numbers, dtype=complex)
    return np.stack([z.real, z.imag], axis=-1)


def to_complex(points: ArrayLike) -> Complexes:
    """Turn points into complex numbers x + iy."""
    xy = np.asarray(points, dtype=float)
    return np.asarray(xy[..., 0] + 1j * xy[..., 1])


def unit(angle: ArrayLike) -> Complexes:
    """exp(i·angle), in half the time that numpy's complex exponential takes."""
    turn = np.empty(np.shape(angle), dtype=complex)
    np.cos(angle, out=turn.real)
    np.sin(angle, out=turn.imag)
    return turn


def polar(radius: ArrayLike, angle: ArrayLike) -> Floats:
    """Points at ``radius`` from the origin and ``angle`` counter-clockwise from +y."""
    return to_points(1j * np.asarray(radius) * np.exp(1j * np.asarray(angle)))


def polar_angle(points: ArrayLike) -> Floats:
    """The angle of each point counter-clockwise from +y, in (-π, π]."""
    return np.asarray(np.angle(-1j * to_complex(points)))


def rotate(points: ArrayLike, angle: ArrayLike) -> Floats:
    """Turn points counter-clockwise about the origin."""
    return to_points(to_complex(points) * np.exp(1j * np.asarray(angle)))


def reflect(points: ArrayLike, axis_angle: float) -> Floats:
    """Mirror points in the line through the origin at ``axis_angle`` from +y."""
    return to_points(-np.conj(to_complex(points)) * np.exp(2j * axis_angle))


def repeat_half_lobe(half: Floats, lobes: int) -> Floats:
    """Close an outline from one half lobe that runs from +y to the axis at π/lobes."""
    lobe = np.concatenate([half[:-1], reflect(half, np.pi / lobes)[:0:-1]])
    return rotate(lobe, 2 * np.pi / lobes * np.arange(lobes)[:, None]).reshape(-1, 2)


@dataclass(frozen=True, eq=False)
class Pose:
    """Where a part is: turned about its own centre by ``rotation``, then moved to ``centre``."""

    centre: Floats
    rotation: Floats

    def apply(self, points: ArrayLike) -> Floats:
        """Carry points from the part's own frame into the fixed frame."""
        return rotate(points, self.rotation) + self.centre

    def undo(self, points: ArrayLike) -> Floats:
        """Carry points from the fixed frame into the part's own frame."""
        return rotate(np.asarray(points) - self.centre, -self.rotation)
