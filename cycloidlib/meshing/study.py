"""A seeded Monte Carlo study of a population of drives."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtrik, betaincinv

from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.plane import Floats
from cycloidlib.meshing.factors import SIZE_OF_PHASE, Band, Errors
from cycloidlib.meshing.population import Population

_NO_ERROR = 1e-9  # radians; far below any measurement, and far above rounding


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
    #: The range of the transmission error, in radians. NaN if jammed.
    transmission_error: Floats

    @classmethod
    def of(
        cls, crank_angles: Floats, play: Floats, ripple: Floats, jammed: NDArray[np.bool_]
    ) -> Self:
        """From measurements, which mean nothing where an assembly is jammed."""
        backlash = np.where(jammed, np.nan, np.maximum(play, 0))
        return cls(crank_angles, backlash, np.where(jammed, np.nan, ripple))

    @property
    def jammed(self) -> NDArray[np.bool_]:
        """Which assemblies jam somewhere."""
        return np.isnan(self.backlash)

    @property
    def jam_rate(self) -> Estimate:
        """The share of assemblies that jam, with its exact (Clopper-Pearson) interval."""
        return share_of(self.jammed)

    def backlash_percentile(self, percent: float) -> Estimate:
        """A percentile of :attr:`backlash` among the assemblies that turn; NaN if none does."""
        return _percentile(self.backlash[~self.jammed], percent)

    def transmission_error_percentile(self, percent: float) -> Estimate:
        """The same for :attr:`transmission_error`."""
        return _percentile(self.transmission_error[~self.jammed], percent)


def share_of(found: NDArray[np.bool_]) -> Estimate:
    """The share that is true, with its exact (Clopper-Pearson) interval."""
    hits, misses = int(found.sum()), int((~found).sum())
    low = betaincinv(hits, misses + 1, 0.025) if hits else 0
    high = betaincinv(hits + 1, misses, 0.975) if misses else 1
    return Estimate(hits / (hits + misses), float(low), float(high))


def tolerance_study(
    drive: Drive,
    errors: Errors,
    samples: int = 10_000,
    angles: int | None = None,
    seed: int = 0,
    *,
    chunk_size: int | None = None,
    progress: bool = True,
    workers: int | None = None,
) -> Study:
    """Draw assemblies from the bands of ``errors``, and measure each exactly.

    By default each assembly's whole period is searched for its jams and for the peaks of its
    transmission error, and its backlash is the mean over 48 crank angles.

    :param samples: the number of assemblies.
    :param angles: measure at this many crank angles only, spread over a whole output turn and
        starting at 0. A dozen understate the transmission error by a quarter, and miss jams.
    :param chunk_size: assemblies that a worker holds at once. It does not affect the result.
    :param progress: show a progress bar on standard error if the run takes over two seconds.
    :param workers: threads; by default one for each core, up to 4. They do not affect the result.

    >>> drive = Drive(26, 25, 195, 13.5, 6, equidistant=0.05)
    >>> study = tolerance_study(drive, Errors(pin_position=Band.plus_minus(0.016)), 1000)
    >>> study.jam_rate.value
    0.0
    """
    population = Population.prepare(drive, errors, samples, angles, seed)
    measured = population.measure(errors, chunk_size, workers, progress)
    return Study.of(population.crank_angles, *measured)


def rank_tolerances(
    drive: Drive,
    errors: Errors,
    samples: int = 1000,
    angles: int | None = None,
    seed: int = 0,
    *,
    progress: bool = True,
) -> dict[str, tuple[float, float]]:
    """How much each band matters, largest effect on backlash first.

    The same assemblies are made again with one band held at its middle. Its two figures are the
    root mean square change of the mean backlash and of the transmission error's range, in
    radians. Jammed assemblies count, with a negative backlash. The other arguments are those of
    :func:`tolerance_study`.
    """
    population = Population.prepare(drive, errors, samples, angles, seed)
    reference, effects = np.array(population.measure(errors, progress=progress)[:2]), {}
    for name, band in errors.bands.items():
        # A band of no width keeps its phase random, where a plain number would fix it.
        held: dict[str, Any] = {name: Band(band.middle, band.middle)}
        if name not in SIZE_OF_PHASE or band.high - band.low < 2 * math.pi:
            changed = population.measure(replace(errors, **held), progress=progress)
            backlash, ripple = np.sqrt(np.mean((changed[:2] - reference) ** 2, axis=1))
            effects[name] = float(backlash), float(ripple)
    return dict(sorted(effects.items(), key=lambda item: -item[1][0]))


def what_the_angles_miss(sampled: Study, searched: Study) -> str:
    """A sentence on how far fixed angles fall short of the search, or nothing if within 3 %.

    Both studies have one seed. The searched one may have fewer assemblies.
    """
    count, faults = searched.backlash.size, []
    turns = ~searched.jammed & ~sampled.jammed[:count]
    if turns.any():
        found, true = (
            np.percentile(study.transmission_error[:count][turns], [5, 50, 95])
            for study in (sampled, searched)
        )
        shortfall = float(np.max((true - found) / np.maximum(true, _NO_ERROR)))
        if shortfall > 0.03:
            faults.append(f"the transmission error reads up to {100 * shortfall:.0f} % low")
    if slipped := np.sum(searched.jammed & ~sampled.jammed[:count]):
        faults.append(f"{slipped} of the {searched.jammed.sum()} that jam are missed")
    return f"In the first {count} assemblies, {' and '.join(faults)}." if faults else ""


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
