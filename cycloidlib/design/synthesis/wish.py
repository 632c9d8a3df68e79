"""What a gearbox must do."""

import math
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial

from cycloidlib.design.synthesis.processes import PROCESSES, Process
from cycloidlib.geometry.errors import (
    DesignError,
    require_all,
    require_count,
    require_length,
    require_positive,
)
from cycloidlib.reducer import MOTORS, Duty, Housing, Motor, stock
from cycloidlib.reducer.compound.teeth import lobes_by_ratio
from cycloidlib.reducer.machine import USUAL_OUTPUT_SPEED

MOST_RATIO, MOST_COMPOUND_RATIO, MOST_DIAMETER = 200, 1000, 1000
ROLLERS = ("both", "ring", "output")


@dataclass(frozen=True)
class Wish:
    """What a gearbox must do. Its housing is held, so one stage's output turns against its input.

    :param ratio: a whole number from 3 to 200, or up to 1000 with two stages.
    :param outer_diameter: the most that the housing may measure, in mm.
    :param torque: lasting, on the output, in N·m. It may be left out if there is a peak torque.
    :param process: a name in ``PROCESSES``, or your own.
    :param pin_diameter: of the ring pins, in mm. By default the best stock dowel is chosen.
    :param discs: 1, 2 or 3.
    :param style: of the housing.
    :param peak_torque: for a moment, in N·m.
    :param life: that the lasting torque is for, in hours.
    :param speed: the output's during that life, in rpm.
    :param backlash: the most that the output may have as it is drawn, in arcmin.
    :param length: the most from the motor's face to the flange's, in mm.
    :param motor: a name in ``MOTORS``, or your own. Without one, the crank stands out of the base.
    :param hollow: the diameter of a hole along the axis, in mm.
    :param rollers: on ``"both"`` sets of pins, which True also means, or on the ``"ring"`` or
        ``"output"`` pins only.
    :param stages: 2 for a compound drive. That has one disc, and any rollers in both of its rings.
        Its output may turn either way.
    """

    ratio: int
    outer_diameter: float
    torque: float | None = None
    process: str | Process = "fdm"
    pin_diameter: float | None = None
    discs: int = 2
    style: str = "dowels"
    _: KW_ONLY
    peak_torque: float | None = None
    life: float = Duty.life
    speed: float = USUAL_OUTPUT_SPEED
    backlash: float | None = None
    length: float | None = None
    motor: str | Motor | None = None
    hollow: float | None = None
    rollers: str | bool | None = None
    stages: int = 1

    def __post_init__(self) -> None:
        require_all(
            self._check_ratio,
            self._check_diameter,
            self._check_torques,
            lambda: require_positive("The life", self.life),
            lambda: require_positive("The speed", self.speed),
            *(partial(self._check_length, name) for name in ("pin_diameter", "length", "hollow")),
            lambda: self.backlash is None or require_positive("The backlash", self.backlash),
            self._check_motor,
            self._check_rollers,
            self._check_process,
            self._check_discs,
            lambda: Housing(style=self.style),
        )

    @property
    def made_by(self) -> Process:
        """The process itself. A preset's housing is of the discs' material if it has the teeth."""
        if isinstance(self.process, Process):
            return self.process
        preset = PROCESSES[self.process]
        return preset if self.style == "dowels" else replace(preset, housing_material=None)

    @property
    def driven_by(self) -> Motor | None:
        """The motor itself."""
        return MOTORS[self.motor] if isinstance(self.motor, str) else self.motor

    @property
    def torques(self) -> dict[bool, float]:
        """Those that are asked for, by whether each is a peak.

        :meta private:
        """
        return {peak: x for peak, x in [(False, self.torque), (True, self.peak_torque)] if x}

    @property
    def torques_in_words(self) -> str:
        """:meta private:"""
        return " with ".join(f"{'a peak of ' * peak}{x:g} N m" for peak, x in self.torques.items())

    @property
    def nearest_compound_ratios(self) -> list[int]:
        """The two that two stages can give, the nearer first. One may be its own.

        :meta private:
        """
        known = (x for x in lobes_by_ratio() if x <= MOST_COMPOUND_RATIO)
        return sorted(known, key=lambda x: (abs(x - self.ratio), x))[:2]

    def has_rollers(self, pins: str) -> bool:
        """Whether the ``"ring"`` or the ``"output"`` pins wear them."""
        return self.rollers in (True, "both", pins) or (self.stages == 2 and bool(self.rollers))

    def _check_torques(self) -> None:
        if self.torque is None and self.peak_torque is None:
            raise DesignError("Give a torque, a peak torque, or both.")
        for name, torque in [("The torque", self.torque), ("The peak torque", self.peak_torque)]:
            if torque is not None:
                require_positive(name, torque)
        if (self.peak_torque or math.inf) < (self.torque or 0):
            raise DesignError("The peak torque must be at least the lasting torque.")

    def _check_ratio(self) -> None:
        object.__setattr__(self, "ratio", require_count("The ratio", self.ratio, 3))
        if self.stages not in (1, 2):
            raise DesignError(f"The number of stages must be 1 or 2, not {self.stages!r}.")
        if self.ratio > MOST_COMPOUND_RATIO:
            raise DesignError(
                f"Two stages give at most {MOST_COMPOUND_RATIO}:1. Put two gearboxes in a row."
            )
        if self.ratio > MOST_RATIO and self.stages == 1:
            raise DesignError(
                f"One stage gives at most {MOST_RATIO}:1. Ask for a compound drive, with "
                f"--stages 2, at {self.nearest_compound_ratios[0]}:1."
            )

    def _check_diameter(self) -> None:
        if require_length("The outer diameter", self.outer_diameter) > MOST_DIAMETER:
            raise DesignError(f"The outer diameter must be at most {MOST_DIAMETER} mm.")

    def _check_process(self) -> None:
        if not isinstance(self.process, Process) and self.process not in PROCESSES:
            raise DesignError(
                f"The process must be one of {', '.join(PROCESSES)}, not {self.process!r}."
            )

    def _check_discs(self) -> None:
        if self.discs not in (1, 2, 3):
            raise DesignError(f"The disc count must be 1, 2 or 3, not {self.discs!r}.")
        if self.stages == 2 and self.discs == 3:
            raise DesignError("A compound drive has one disc: leave the disc count out.")

    def _check_motor(self) -> None:
        if isinstance(self.motor, str) and self.motor not in MOTORS:
            raise DesignError(
                f"The motor must be one of {', '.join(MOTORS)}, or be given by its sizes, "
                f"not {self.motor!r}."
            )

    def _check_rollers(self) -> None:
        if self.rollers not in (False, True, None, *ROLLERS):
            raise DesignError(f"rollers must be one of {', '.join(ROLLERS)}, not {self.rollers!r}.")
        if not self.has_rollers("ring"):
            return
        if self.style != "dowels":
            raise DesignError(
                f"A {self.style} ring cannot wear rollers. Put them on the output pins only, or "
                "use dowels."
            )
        sizes = sorted({outside for _, outside, _ in stock.SLEEVES.values()})
        if self.pin_diameter not in (None, *sizes):
            raise DesignError(
                "With rollers the pin diameter is a stock roller's: one of "
                f"{', '.join(f'{x:g}' for x in sizes)} mm."
            )

    def _check_length(self, name: str) -> None:
        if (length := getattr(self, name)) is not None:
            require_length(f"The {name.replace('_', ' ')}", length)
