"""A seeded Monte Carlo study of whole reducers."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cycloidlib.geometry.plane import Floats, unit
from cycloidlib.meshing._work import work_per_disc
from cycloidlib.meshing.assembly import (
    CLOCKWISE,
    COUNTER_CLOCKWISE,
    Assemblies,
    is_jammed,
    largest_displacement,
    throw_from_shaft,
)
from cycloidlib.meshing.factors import FACTORS, Errors, by_name, factor_limits, without_listed_pins
from cycloidlib.meshing.first_contact import FirstContact
from cycloidlib.meshing.population import Population
from cycloidlib.meshing.study import Study
from cycloidlib.reducer.cycle import cycle_angles
from cycloidlib.reducer.holes import Holes, OutputErrors
from cycloidlib.reducer.machine import Machine
from cycloidlib.reducer.play import bearings_play, output_play, play_left, widened
from cycloidlib.reducer.stops import Meshes

_OF_THE_WHEEL = ("pin_circle_radius", "pin_radius", "wheel_offset", "wheel_offset_direction")
_OF_THE_CRANK = ("eccentricity", "disc_offset", "disc_offset_direction")
_HOLE_STREAM = 10  # the discs' own streams are 0, 1 and 2


@dataclass(frozen=True, eq=False)
class OutputStudy:
    """The result of :func:`output_study`."""

    #: The whole reducers. Their transmission error is only that seen at the crank angles.
    output: Study
    #: Their first discs alone, just as :func:`~cycloidlib.meshing.tolerance_study` gives them.
    first_disc: Study
    #: The part of each one's backlash that its teeth make, in radians. NaN if it is jammed.
    from_teeth: Floats
    #: The part that the bearings' play makes. It is found once, without errors.
    from_bearing: float
    #: Of an RV reducer: the builds whose cranks misfit by more than their bearings' play.
    strained: NDArray[np.bool_] | None = None

    @property
    def from_holes(self) -> Floats:
        """The rest of each one's backlash."""
        return self.output.backlash - self.from_teeth - self.from_bearing


def output_study(
    machine: Machine,
    tolerances: Errors,
    output_tolerances: OutputErrors | None = None,
    samples: int = 10_000,
    angles: int | None = None,
    seed: int = 0,
    *,
    progress: bool = True,
) -> OutputStudy:
    """Draw whole reducers from the bands, which replace the machine's own errors.

    Each disc, with its cam and holes, is drawn on its own. They share the pin wheel and the output
    pins. The other arguments are those of :func:`~cycloidlib.meshing.tolerance_study`.
    """
    reducer, drive = machine.reducer, machine.drive
    population = Population.prepare(drive, tolerances, samples, angles, seed)
    if reducer.second_stage or reducer.cranks:
        return _of_two_stages(machine, population, tolerances, output_tolerances, progress)
    limits = factor_limits(tolerances, drive.pins)
    of_holes, of_pins = (output_tolerances or OutputErrors()).limits(reducer).swapaxes(0, 1)
    cranks, bound = population.crank_angles, largest_displacement(drive, tolerances)
    shared = _of_the_wheel(limits)
    stops = [
        [
            FirstContact.prepare(drive, cranks + lead, way, bound)
            for way in (CLOCKWISE, COUNTER_CLOCKWISE)
        ]
        for lead in reducer.leads
    ]

    def work(start: int, count: int) -> list[NDArray[Any]]:
        wheel, pins = (
            population.draw(limits, start, count),
            population.draw(of_pins, start, count, _HOLE_STREAM),
        )
        teeth, whole, jammed, alone = [], [], np.zeros(count, dtype=bool), []
        for disc, (clockwise, counter) in enumerate(stops):
            variables = population.draw(limits, start, count, disc)
            variables[:, shared] = wheel[:, shared]
            made = Assemblies.make(drive, variables, tolerances.grinding)
            alone.append(population.measure_made(made))
            jammed |= alone[-1][2]
            ends = -clockwise.free_turn(made), counter.free_turn(made)
            teeth.append(ends)
            if reducer.output:
                drawn = population.draw(of_holes, start, count, _HOLE_STREAM + 1 + disc)
                holes, throw = (
                    Holes.make(reducer, drawn, pins),
                    throw_from_shaft(drive, by_name(variables)),
                )
                ahead = cranks + reducer.leads[disc] - cranks / drive.reduction_ratio()
                ends = widened(holes, throw * unit(ahead)[:, None], *ends)
                jammed |= holes.too_tight(throw) > 1e-9
            whole.append(ends)
        (low, high), (teeth_low, teeth_high) = (
            (np.max(each, axis=0)[0], np.min(each, axis=0)[1]) for each in (whole, teeth)
        )
        jammed |= np.isnan(high - low).any(axis=0) | is_jammed(drive, high - low).any(axis=0)
        lag = np.ptp(high if drive.flank.side > 0 else low, axis=0)
        return [
            *alone[0],
            (high - low).mean(axis=0),
            lag,
            (teeth_high - teeth_low).mean(axis=0),
            jammed,
        ]

    width = max(limits.shape[1], cranks.size * of_pins.shape[1] // 6)
    play, ripple, stuck, *turns, jammed = population.in_chunks(work, width, progress=progress)
    backlash, lag, from_teeth = abs(machine.output_per_carrier) * np.array(turns)
    from_bearing = 0.0
    if machine.bearing.play:
        perfect = replace(machine, errors=Errors(), output_errors=OutputErrors())
        added = output_play(perfect, cycle_angles(perfect, 16)).from_bearing
        from_bearing = float(np.nan_to_num(added).mean())
    return OutputStudy(
        Study.of(cranks, backlash + from_bearing, lag, jammed),
        Study.of(cranks, play, ripple, stuck),
        np.where(jammed, np.nan, from_teeth),
        from_bearing,
    )


def _of_the_wheel(limits: Floats) -> list[int]:
    """The variables that all discs in one ring share."""
    return [*map(FACTORS.index, _OF_THE_WHEEL), *range(len(FACTORS), limits.shape[1])]


def _of_two_stages(
    machine: Machine,
    population: Population,
    tolerances: Errors,
    of_cranks: OutputErrors | None,
    progress: bool,
) -> OutputStudy:
    """An RV's discs share their ring, and a compound drive's two stages share their crank."""
    reducer, angles, of_cranks = (
        machine.reducer,
        population.crank_angles,
        of_cranks or OutputErrors(),
    )
    each_mesh = [tolerances] * reducer.disc_count + [without_listed_pins(tolerances)]
    meshes, limits = (
        Meshes(machine, angles, each_mesh, of_cranks),
        factor_limits(tolerances, machine.drive.pins),
    )
    drawn = [(reducer.drive, limits, _of_the_wheel(limits))] * reducer.disc_count
    if second := reducer.second_stage:
        own = factor_limits(each_mesh[-1], second.pins)
        drawn.append((second, own, [*map(FACTORS.index, _OF_THE_CRANK)]))
    crank_limits, added = of_cranks.crank_limits(reducer), 0.0
    if machine.bearing.play:
        added = float(bearings_play(machine, cycle_angles(machine, 16)).mean())

    def work(start: int, count: int) -> list[NDArray[Any]]:
        first, made = population.draw(limits, start, count), []
        for stream, (drive, own, shared) in enumerate(drawn):
            variables = population.draw(own, start, count, stream)
            variables[:, shared] = first[:, shared]
            made.append(Assemblies.make(drive, variables, tolerances.grinding))
        alone = population.measure_made(made[0])
        stops = meshes.stops(made, population.draw(crank_limits, start, count, _HOLE_STREAM))
        jammed = is_jammed(machine.drive, stops.tightest).any(axis=0)
        loose = added * play_left(machine, stops.misfit) if added else 0 * stops.misfit
        return [
            *alone,
            (stops.high - stops.low + loose).mean(axis=0),
            np.ptp(stops.high, axis=0),
            stops.from_teeth.mean(axis=0),
            loose.mean(axis=0),
            2 * stops.misfit.max(axis=0) > machine.bearing.play + 1e-9,
            jammed | alone[2],
        ]

    *alone, backlash, lag, teeth, loose, strained, jammed = population.in_chunks(
        work, 2 * angles.size, progress=progress
    )
    return OutputStudy(
        Study.of(angles, backlash, lag, jammed),
        Study.of(angles, *alone),
        np.where(jammed, np.nan, teeth),
        float(loose[~jammed].mean()) if not jammed.all() else added,
        strained if reducer.cranks else None,
    )


def _work_per_reducer(machine: Machine, tolerances: Errors, angles: int | None) -> float:
    """What each sample of :func:`output_study` costs."""
    reducer = machine.reducer
    output_pins = reducer.output.pins if reducer.output else 0
    meshes = reducer.disc_count * len(reducer.stages)
    return meshes * work_per_disc(machine.drive, tolerances, angles, output_pins)
