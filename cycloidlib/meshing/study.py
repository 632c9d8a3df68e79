"""A seeded Monte Carlo study of a population of drives."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtrik, betaincinv
from tqdm import tqdm

from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.errors import require_count
from cycloidlib.geometry.plane import Floats
from cycloidlib.meshing.assembly import (
    CLOCKWISE,
    COUNTER_CLOCKWISE,
    Assemblies,
    is_jammed,
    largest_displacement,
)
from cycloidlib.meshing.factors import SIZE_OF_PHASE, Band, Errors, factor_limits
from cycloidlib.meshing.first_contact import FirstContact
from cycloidlib.meshing.transmission import period_in_crank_turns

_PAIRS_PER_CHUNK = 160_000  # small enough for the processor's cache
_GOLDEN = (math.sqrt(5) - 1) / 2


class Estimate(NamedTuple):
    """A value from a sample, with its 95 % confidence interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Study:
    """The result of :func:`tolerance_study`. Its arrays have one value for each assembly."""

    #: The crank angles at which every assembly was measured, in radians.
    crank_angles: Floats
    #: The mean backlash over those angles, in radians. NaN for a jammed assembly.
    backlash: Floats
    #: The range of the transmission error over those angles, in radians. NaN if jammed.
    transmission_error: Floats

    @property
    def jammed(self) -> NDArray[np.bool_]:
        """Which assemblies jam at one or more of the crank angles."""
        return np.isnan(self.backlash)

    @property
    def jam_rate(self) -> Estimate:
        """The share of assemblies that jam, with its exact (Clopper-Pearson) interval."""
        jams, turns = int(self.jammed.sum()), int((~self.jammed).sum())
        low = betaincinv(jams, turns + 1, 0.025) if jams else 0
        high = betaincinv(jams + 1, turns, 0.975) if turns else 1
        return Estimate(jams / (jams + turns), float(low), float(high))

    def backlash_percentile(self, percent: float) -> Estimate:
        """A percentile of :attr:`backlash` among the assemblies that turn; NaN if none does."""
        return _percentile(self.backlash[~self.jammed], percent)

    def transmission_error_percentile(self, percent: float) -> Estimate:
        """The same for :attr:`transmission_error`."""
        return _percentile(self.transmission_error[~self.jammed], percent)


def tolerance_study(
    drive: Drive,
    errors: Errors,
    samples: int = 10_000,
    angles: int = 12,
    seed: int = 0,
    *,
    chunk_size: int | None = None,
    progress: bool = True,
) -> Study:
    """Draw assemblies from the bands of ``errors``, and measure each exactly.

    :param samples: the number of assemblies.
    :param angles: crank angles for each, spread over a whole output turn and starting at 0.
    :param chunk_size: assemblies held in memory at once. It does not affect the result.
    :param progress: show a progress bar on standard error if the run takes over two seconds.

    >>> drive = Drive(26, 25, 195, 13.5, 6, equidistant=0.05)
    >>> study = tolerance_study(drive, Errors(pin_position=Band.plus_minus(0.016)), 1000)
    >>> study.jam_rate.value
    0.0
    """
    cranks, measure = _prepare(drive, errors, samples, angles, seed, chunk_size, progress)
    play, ripple, jammed = measure(errors)
    return Study(
        cranks, np.where(jammed, np.nan, np.maximum(play, 0)), np.where(jammed, np.nan, ripple)
    )


def rank_tolerances(
    drive: Drive,
    errors: Errors,
    samples: int = 1000,
    angles: int = 12,
    seed: int = 0,
    *,
    progress: bool = True,
) -> dict[str, tuple[float, float]]:
    """How much each band matters, largest effect on backlash first.

    The same assemblies are made again with one band held at its middle. Its two figures are the
    root mean square change of the mean backlash and of the transmission error's range, in
    radians. Jammed assemblies count, with a negative backlash.
    """
    _, measure = _prepare(drive, errors, samples, angles, seed, None, progress)
    reference, effects = np.array(measure(errors)[:2]), {}
    for name, band in errors.bands.items():
        # A band of no width keeps its phase random, where a plain number would fix it.
        held: dict[str, Any] = {name: Band(band.middle, band.middle)}
        if name not in SIZE_OF_PHASE or band.high - band.low < 2 * math.pi:
            change = measure(replace(errors, **held))[:2] - reference
            backlash, ripple = np.sqrt(np.mean(change**2, axis=1))
            effects[name] = float(backlash), float(ripple)
    return dict(sorted(effects.items(), key=lambda item: -item[1][0]))


def _prepare(
    drive: Drive,
    errors: Errors,
    samples: int,
    angles: int,
    seed: int,
    chunk_size: int | None,
    progress: bool,
) -> tuple[Floats, Callable[[Errors], tuple[Floats, Floats, NDArray[np.bool_]]]]:
    """The crank angles, and a function that measures the seeded population for given bands."""
    samples, angles = require_count("samples", samples, 1), require_count("angles", angles, 1)
    seed = require_count("seed", seed, 0)
    if chunk_size is None:
        chunk_size = max(1, _PAIRS_PER_CHUNK // (angles * drive.pins))
    chunk = require_count("chunk_size", chunk_size, 1)
    # Equal steps could all land on one phase of the mesh; steps of the golden ratio never do.
    steps = np.arange(angles)
    cranks = 2 * math.pi * (steps * period_in_crank_turns(drive) // angles + steps * _GOLDEN % 1)
    bound = largest_displacement(drive, errors)
    directions = (COUNTER_CLOCKWISE, CLOCKWISE)[:: drive.flank.side]
    lagging, leading = (FirstContact.prepare(drive, cranks, way, bound) for way in directions)

    def measure(bands: Errors) -> tuple[Floats, Floats, NDArray[np.bool_]]:
        low, high = factor_limits(bands, drive.pins)
        generator = np.random.default_rng(seed)
        play, ripple, jammed = np.empty(samples), np.empty(samples), np.empty(samples, dtype=bool)
        with tqdm(total=samples, unit=" drives", delay=2, leave=False, disable=not progress) as bar:
            for start in range(0, samples, chunk):
                # One row for each assembly, so the stream of numbers ignores the chunks' borders.
                draws = generator.random((min(chunk, samples - start), low.size))
                made = Assemblies.make(drive, low + (high - low) * draws, bands.grinding)
                lag = lagging.free_turn(made)
                free = lag + leading.free_turn(made)
                done = slice(start, start + chunk)
                jammed[done] = is_jammed(drive, free).any(axis=0)
                play[done], ripple[done] = free.mean(axis=0), np.ptp(lag, axis=0)
                bar.update(len(draws))
        return play, ripple, jammed

    return cranks, measure


def _percentile(values: Floats, percent: float) -> Estimate:
    """The interval is between order statistics, so it assumes no distribution."""
    if not 0 < percent < 100:
        raise ValueError(f"percent must be between 0 and 100, not {percent:g}.")
    if not values.size:
        return Estimate(math.nan, math.nan, math.nan)
    ordered = np.concatenate([[0], np.sort(values), [math.inf]])
    low, high = (math.ceil(bdtrik(tail, values.size, percent / 100)) for tail in (0.025, 0.975))
    value = float(np.percentile(values, percent))
    return Estimate(value, float(ordered[low]), float(ordered[high + 1]))
