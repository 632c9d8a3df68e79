"""The output's backlash: what the teeth, the output holes and the bearings leave it together."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cycloidlib.geometry.plane import Complexes, Floats, unit
from cycloidlib.mechanics.compliance import twist
from cycloidlib.mechanics.settling import solve
from cycloidlib.mechanics.statics import Statics
from cycloidlib.meshing.assembly import is_jammed, one_assembly, throw_of
from cycloidlib.meshing.factors import Errors
from cycloidlib.meshing.gaps import clearance
from cycloidlib.reducer.description import describe_bare
from cycloidlib.reducer.holes import Holes, OutputErrors
from cycloidlib.reducer.machine import Bearing, Machine
from cycloidlib.reducer.stops import Meshes


@dataclass(frozen=True, eq=False)
class Play:
    """The result of :func:`output_play`, in radians, with the crank angles' shape.

    All are NaN where the machine is jammed, which is judged with its bearings centred.
    """

    #: The output's free turn from stop to stop, with the input held.
    backlash: Floats
    #: What that would be if the discs were tied to the output and centred on their cams.
    from_teeth: Floats
    #: What the output holes add to it, or else a second ring or an RV's spur gears.
    from_holes: Floats
    #: What the bearings' play adds to both.
    from_bearing: Floats

    @property
    def jammed(self) -> NDArray[np.bool_]:
        """Where no turn of the output frees all the discs and pins."""
        return np.isnan(self.backlash)


def output_play(machine: Machine, crank_angle: ArrayLike = 0.0) -> Play:
    """The exact backlash of the output, without load.

    Each disc allows a range of the output's turn: its own free turn, widened by the play of its
    holes. The output gets what all the ranges share. The book's chapter on play derives it.

    >>> from cycloidlib import Drive
    >>> from cycloidlib.reducer import OutputPins, Reducer
    >>> drive = Drive(21, 20, 34, 2.5, 1.2, equidistant=0.15)
    >>> play = output_play(Machine(Reducer(drive, output=OutputPins(6, 5, 20, 0.3))))
    >>> print(f"{60 * np.degrees(play.backlash):.3f}′, {60 * np.degrees(play.from_teeth):.3f}′")
    101.300′, 43.122′
    """
    cranks = np.asarray(crank_angle, dtype=float)
    if machine.reducer.second_stage or machine.reducer.cranks:
        return _of_two_stages(machine, cranks)
    centred = replace(machine, bearing=Bearing())
    tied = Machine(
        replace(machine.reducer, output=None), fixed=machine.fixed, errors=machine.errors
    )
    teeth, with_holes = (_backlash(each, cranks) for each in (tied, centred))
    whole = np.array(with_holes)
    if machine.bearing.play and (turns := ~np.isnan(whole)).any():
        whole[turns] = _backlash(machine, cranks[turns])
    return Play(whole, teeth + 0 * whole, with_holes - teeth, whole - with_holes)


def _of_two_stages(machine: Machine, cranks: Floats) -> Play:
    reducer = machine.reducer
    drives = reducer.stages * reducer.disc_count
    errors = [*machine.disc_errors, machine.second_errors][: len(drives)]
    made = [one_assembly(*each) for each in zip(drives, errors, strict=True)]
    meshes = Meshes(machine, cranks.ravel(), errors, machine.output_errors)
    stops = meshes.stops(made, machine.output_errors.crank_limits(reducer)[:1])
    low, high, teeth, tightest, misfit = (each.reshape(cranks.shape) for each in stops)
    centred = np.where(is_jammed(reducer.drive, tightest), np.nan, np.maximum(high - low, 0))
    added = 0 * centred
    if machine.bearing.play:
        added += play_left(machine, misfit) * bearings_play(machine, cranks)
    return Play(centred + added, teeth + 0 * centred, centred - teeth, added)


def bearings_play(machine: Machine, cranks: Floats) -> Floats:
    """What their play adds to the backlash of two stages without errors, in radians."""
    perfect = replace(machine, errors=Errors(), output_errors=OutputErrors(), housing=None)
    tight = replace(perfect, bearing=Bearing())
    loose, centred = (_floating(each, np.stack([cranks, cranks])) for each in (perfect, tight))
    added = np.diff(loose - centred, axis=0)[0] * abs(machine.output_per_carrier)
    return np.asarray(np.maximum(added, 0))


def play_left(machine: Machine, misfit: Floats) -> Floats:
    """The share of the bearings' play that the cranks' errors have not used up."""
    return np.asarray(np.maximum(1 - 2 * misfit / machine.bearing.play, 0))


def widened(holes: Holes, centre: Complexes, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """The carrier's range, for a disc that can turn from ``low`` to ``high``. NaN if none.

    :param centre: the disc's, from the main axis, along the axes of the carrier's ideal pose.
    """
    ends = np.stack([low, high])
    least, most = holes.turn_range(centre * unit(-ends))
    fits = np.where((least <= most).all(axis=0), 0, np.nan)
    return low + least[0] + fits, high + most[1] + fits


def _backlash(machine: Machine, cranks: Floats) -> Floats:
    """With the carrier held, the pin wheel's own turn changes the crank's angle against it."""
    stops = _floating if machine.bearing.play else _centred
    found = stops(machine, np.stack([cranks, cranks]))
    for _ in range(4 if machine.fixed == "disc" else 0):
        found = stops(machine, cranks - np.nan_to_num(found) * machine.output_per_carrier)
    play = found[1] - found[0]
    play = np.where(is_jammed(machine.drive, play), np.nan, np.maximum(play, 0))
    return np.asarray(play * abs(machine.output_per_carrier))


def _centred(machine: Machine, cranks: Floats) -> Floats:
    """The carrier's clockwise stop at the first crank angles, and its other at the second."""
    reducer, drive, lows, highs = machine.reducer, machine.drive, [], []
    for lead, errors in zip(reducer.leads, machine.disc_errors, strict=True):
        gaps = clearance(drive, cranks + lead, errors)
        jammed = np.where(gaps.jammed, np.nan, 0)
        low, high = jammed - gaps.clockwise.free_turn, jammed + gaps.counter_clockwise.free_turn
        if reducer.output:
            centre = throw_of(drive, errors) * unit(
                cranks + lead - cranks / drive.reduction_ratio()
            )
            holes = Holes.make(reducer, *machine.output_errors.limits(reducer)[0])
            low, high = widened(holes, centre, low, high)
        lows.append(low[0])
        highs.append(high[1])
    return np.stack([np.max(lows, axis=0), np.min(highs, axis=0)])


def _floating(machine: Machine, cranks: Floats) -> Floats:
    """The same, with each disc pushed wherever its bearing lets the carrier turn farthest."""
    mechanism, load = (
        describe_bare(replace(machine, fixed="pins")),
        np.repeat([-1.0, 1.0], cranks.size // 2),
    )
    statics = Statics.running(mechanism, load, cranks.ravel(), 0 * load, rigid=True)
    return twist(statics, solve(statics).point.moves).reshape(cranks.shape)
