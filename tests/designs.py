"""Random designs, and measurements by shapely that share no code with the package."""

import numpy as np
import shapely

from cycloidlib import DesignError, Drive


def random_drive(seed, differences=(-4, -3, -2, -1, 1, 2, 3, 5), **options):
    rng = np.random.default_rng(seed)
    difference = differences[seed % len(differences)]
    while True:
        pins, radius = int(rng.integers(3, 32)), rng.uniform(20, 200)
        eccentricity = rng.uniform(0.15, 0.95) * radius * abs(difference) / pins
        pin_radius = rng.uniform(0.1, 0.98) * radius * np.sin(np.pi / pins)
        try:
            return Drive(pins, pins - difference, radius, pin_radius, eccentricity, **options)
        except DesignError:
            continue


def pins_seen_from_disc(drive, cranks):
    """The pins' centres in the disc's frame, straight from the stated convention."""
    cranks = np.asarray(cranks, dtype=float)[..., None]
    angles = 2 * np.pi * np.arange(drive.pins) / drive.pins
    x = -drive.pin_circle_radius * np.sin(angles) + drive.eccentricity * np.sin(cranks)
    y = drive.pin_circle_radius * np.cos(angles) - drive.eccentricity * np.cos(cranks)
    back = cranks * (drive.pins - drive.lobes) / drive.lobes
    return np.stack(
        [x * np.cos(back) - y * np.sin(back), x * np.sin(back) + y * np.cos(back)], axis=-1
    )


class Edge:
    """A closed outline that measures distances from itself, positive outside."""

    def __init__(self, outline):
        self.polygon = shapely.Polygon(outline)
        shapely.prepare(self.polygon)
        self.edges = shapely.linestrings(np.stack([outline, np.roll(outline, 1, axis=0)], axis=1))
        self.tree = shapely.STRtree(self.edges)

    def distance(self, points):
        flat = shapely.points(np.reshape(points, (-1, 2)))
        distance = shapely.distance(flat, self.edges[self.tree.nearest(flat)])
        outside = np.where(shapely.contains(self.polygon, flat), -1, 1)
        return (outside * distance).reshape(np.shape(points)[:-1])


def count_lobes(outline):
    radius = np.hypot(*np.transpose(outline))
    high = radius > (radius.min() + radius.max()) / 2
    return int(np.sum(high & ~np.roll(high, 1)))
