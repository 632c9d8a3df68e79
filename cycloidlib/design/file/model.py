"""A design: the package's objects, built from the settings of a file."""

import math
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import InitVar, dataclass, field, replace
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any, Literal, Self

from cycloidlib.design.file.keys import DUTY_KEYS, MEANINGS
from cycloidlib.design.file.materials import read_materials
from cycloidlib.design.file.settings import Settings, read_settings
from cycloidlib.design.file.text import DesignFileError, parse_readable_lines, read_text
from cycloidlib.design.file.units import Terms
from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.errors import DesignError, Fault, joined, require_positive
from cycloidlib.mechanics.materials import MATERIALS, Material, hertz_contact
from cycloidlib.meshing.factors import ANGLES, Band, Errors, factor_limits
from cycloidlib.meshing.modification import with_radial_clearance
from cycloidlib.meshing.springs import HertzContact, LinearSprings, Springs, TorsionSprings
from cycloidlib.reducer.allowances import Allowances
from cycloidlib.reducer.description import describe_bare
from cycloidlib.reducer.gearbox import GEARBOX_PARTS, Gearbox
from cycloidlib.reducer.holes import OUTPUT_FACTORS, OutputErrors
from cycloidlib.reducer.layout import Housing, Layout
from cycloidlib.reducer.machine import (
    USUAL_OUTPUT_SPEED,
    Bearing,
    Duty,
    Friction,
    Machine,
    Measured,
)
from cycloidlib.reducer.motors import motor_of
from cycloidlib.reducer.parts import Part, with_rollers
from cycloidlib.reducer.rv.cranks import Cranks
from cycloidlib.reducer.sizes import OutputPins, Reducer

_IN_DEGREES = (*ANGLES, "crank_phase")


class _Itself:
    """A default of None that an instance reads as itself, so that ``replace`` hands it on."""

    def __get__(self, instance: object, _kind: type) -> Any:
        return instance


@dataclass(frozen=True, kw_only=True)
class Design:
    """All that a design file says. Get one from :func:`read_design` or :meth:`from_text`.

    With ``dataclasses.replace``, the output keeps its torque unless ``disc_torque`` gets a new
    value, and Hertz's contacts follow the thickness and the materials unless ``springs`` does.

    >>> Design.from_text(example_text()).drive.lobes
    25
    """

    #: The drive and the sizes of its parts.
    reducer: Reducer
    #: The member that is kept from turning.
    fixed: Literal["pins", "disc"]
    #: The fixed errors of one assembly.
    errors: Errors
    #: Those errors with the tolerance bands around them.
    tolerances: Errors
    #: The torque on each disc in N·m, or None if the file gives no load.
    disc_torque: float | None
    #: The law of the contacts.
    springs: Springs
    #: The file's sections and keys, in lower case.
    settings: Settings = field(compare=False, repr=False)
    #: The crank's bearing.
    bearing: Bearing = field(default_factory=Bearing)
    #: The coefficients of friction, and any rollers.
    friction: Friction = field(default_factory=Friction)
    #: Of the discs, the ring pins and the output pins. All are steel by default.
    #:
    #: :meta hide-value:
    materials: tuple[Material, ...] = (MATERIALS["steel"],) * 3
    #: The fixed errors of the output pins and their holes.
    output_errors: OutputErrors = field(default_factory=OutputErrors)
    #: Those errors with the tolerance bands around them.
    output_tolerances: OutputErrors = field(default_factory=OutputErrors)
    #: In rpm, or None.
    input_speed: float | None = None
    #: The file's housing, or None.
    housing: Housing | None = None
    #: On the output for a moment, in N·m, or None.
    peak_torque: float | None = None
    #: That the lasting torque is for, in hours.
    life: float = Duty.life
    #: On the output, in N·m.
    tilting_moment: float = 0.0
    #: Of the housing, the cover and the carrier. None is that of the discs.
    housing_material: Material | None = None
    #: On a built one.
    measured: Measured = field(default_factory=Measured)
    #: What its kit is corrected for. None leaves every size as it is drawn.
    allowances: Allowances | None = None
    #: The file's unit, and the diameters that it gives for radii.
    #:
    #: :meta private:
    terms: Terms = field(default=Terms(), compare=False, repr=False)
    _original: InitVar[Any] = _Itself()

    def __post_init__(self, old: Self | None) -> None:
        torque, springs = self.disc_torque, self.springs
        if torque is not None:
            scale = 1.0
            if old and torque is old.disc_torque:
                scale = old._torque_ratio / self._torque_ratio
            torque *= scale  # a new object, so no number of the caller's is later taken as kept
        if old and springs is old.springs and isinstance(springs, HertzContact):
            if self.materials[:2] != old.materials[:2]:
                springs = hertz_contact(springs.width, *self.materials[:2])
            if self.reducer.thickness != old.reducer.thickness:
                springs = replace(springs, width=self.reducer.thickness)
        object.__setattr__(self, "disc_torque", torque)
        object.__setattr__(self, "springs", springs)

    @property
    def drive(self) -> Drive:
        """The reducer's drive."""
        return self.reducer.drive

    @property
    def ratio(self) -> float:
        """Turns of the input for each turn of the output, with its sign."""
        return self.reducer.ratio_with(self.fixed)

    @property
    def torque(self) -> float | None:
        """The torque on the output in N·m, or None if the file gives no load."""
        return None if self.disc_torque is None else self.disc_torque * self._torque_ratio

    @property
    def _torque_ratio(self) -> float:
        """The output's torque over one disc's."""
        # With the disc held, the output is the pin wheel, which carries pins/lobes as much.
        return self.reducer.disc_count * (self.drive.trochoid.ratio if self.fixed == "disc" else 1)

    @property
    def machine(self) -> Machine:
        """The whole reducer with its fixed errors, ready for analysis.

        A balance of forces needs true moment arms, so a torsion spring becomes the linear one
        that is as stiff at the pin circle.
        """
        springs, (disc, pins, output_pins) = self.springs, self.materials
        if isinstance(springs, TorsionSprings):
            springs = LinearSprings(1000 * springs.stiffness / self.drive.pin_circle_radius**2)
        speed = self.input_speed
        if speed is None:
            speed = USUAL_OUTPUT_SPEED * abs(self.ratio)
        return Machine(
            self.reducer,
            fixed=self.fixed,
            bearing=self._rated_bearing,
            friction=self.friction,
            disc=disc,
            pins=pins,
            output_pins=output_pins,
            springs=springs if isinstance(springs, LinearSprings) else None,
            errors=self.errors,
            output_errors=self.output_errors,
            housing=self.housing,
            housing_material=self.housing_material,
            duty=Duty(life=self.life, input_speed=speed, tilting_moment=self.tilting_moment),
            measured=self.measured,
        )

    @property
    def _rated_bearing(self) -> Bearing:
        """Older files from ``size`` hold a guess. Drop one that is above the catalogue's rating."""
        layout = Layout(self.reducer, self.housing or Housing())
        if self.housing and self.reducer.bore_diameter and not layout.is_caged:
            rows, (_, bore, outside, _) = layout.bearing_rows, layout.cam_bearing
            guess = float(f"{rows * 3.5 * (outside**2 - bore**2):.2g}")
            too_high = guess > rows * layout.cam_bearing.static_rating
            if too_high and self.bearing == replace(self.bearing, static_rating=guess, kind="ball"):
                return replace(self.bearing, static_rating=None)
        return self.bearing

    @property
    def limits(self) -> list[tuple[str, float, float]]:
        """The tolerances of its sizes: each in words, with its least and most departure in mm.

        :meta private:
        """
        bands = self.tolerances.bands | self.output_tolerances.bands
        return [
            (MEANINGS.get(key, key.replace("_", " ")), band.low, band.high)
            for key, band in bands.items()
            if key not in _IN_DEGREES
        ]

    @property
    def gearbox(self) -> Gearbox:
        """The reducer in the file's housing, or in the default one."""
        housing, material = self.housing or Housing(), self.housing_material or self.materials[0]
        return Gearbox(
            self.reducer,
            housing,
            self.friction,
            self._rated_bearing,
            material=material,
            disc_material=self.materials[0],
        )

    def parts(self, which: str = "assembly", crank_angle: float = 0.0) -> list[Part]:
        """What ``cycloidlib export`` writes. The assembly has a housing only if the file has."""
        if self.housing or which in GEARBOX_PARTS:
            return self.gearbox.parts(which, crank_angle)
        bare = Machine(self.reducer, friction=self.friction)
        return with_rollers(
            self.reducer.parts(which, crank_angle), describe_bare(bare), self.reducer.gap
        )

    @classmethod
    def from_text(cls, text: str) -> Self:
        """The design in the text of a design file."""
        document, faults = parse_readable_lines(text)
        try:
            settings, terms = read_settings(document, whole=not faults)
        except DesignFileError as error:
            faults.append(str(error))
        if faults:
            raise DesignFileError("\n".join(faults))
        try:
            return replace(cls._from_settings(settings), terms=terms)
        except DesignError as error:
            raise DesignError(terms.translate(error.fault)) from None

    @classmethod
    def _from_settings(cls, settings: Settings) -> Self:
        load, (reducer, bearing, friction, housing) = settings.get("load", {}), _sections(settings)
        errors = {key: _in_radians(key, x) for key, x in settings.get("errors", {}).items()}
        bands: dict[str, Any] = {
            key: _band(key, _in_radians(key, x), errors.get(key, 0.0))
            for key, x in settings.get("tolerances", {}).items()
        }
        of_output, output_bands = (
            {key: each.pop(key) for key in OUTPUT_FACTORS if key in each}
            for each in (errors, bands)
        )
        factor_limits(Errors(**errors), reducer.drive.pins)
        *materials, around = read_materials(settings)
        measured = {
            key: math.radians(x) if key == "backlash" else x
            for key, x in settings.get("measured", {}).items()
        }
        _refuse_idle_keys(settings)
        design = cls(
            reducer=reducer,
            fixed=settings["drive"].get("fixed", "pins"),
            errors=Errors(**errors),
            tolerances=Errors(**errors | bands),
            disc_torque=None,
            springs=_springs(load, reducer.thickness, *materials[:2]),
            settings=settings,
            bearing=bearing,
            friction=friction,
            housing=housing,
            materials=tuple(materials),
            output_errors=OutputErrors(**of_output),
            output_tolerances=OutputErrors(**of_output | output_bands),
            housing_material=around if "housing" in settings.get("material", {}) else None,
            measured=Measured(**measured),
            allowances=Allowances(**settings["process"]) if "process" in settings else None,
            **{key: load[key] for key in DUTY_KEYS[1:] if key in load},
        )
        design.output_tolerances.limits(design.machine.reducer)  # both refuse what cannot be
        torque, peak = load.get("torque"), design.peak_torque
        if peak is not None and require_positive("peak_torque", peak) < abs(torque or 0):
            raise DesignFileError(
                "[load] peak_torque is below torque, which is the lasting one. "
                "Raise it, or remove it."
            )
        return replace(
            design, disc_torque=None if torque is None else torque / design._torque_ratio
        )


def read_design(path: str | os.PathLike[str]) -> Design:
    """Read a design file.

    A file that cannot be understood raises :class:`DesignFileError`, and a design that cannot
    work raises :class:`~cycloidlib.DesignError`.
    """
    return Design.from_text(read_text(Path(path)))


def example_text() -> str:
    """The commented example that ``cycloidlib init`` writes."""
    return (files("cycloidlib.design.file") / "example.toml").read_text(encoding="utf-8")


def _sections(settings: Settings) -> tuple[Reducer, Bearing, Friction, Housing | None]:
    """Build them all before refusing any, so that one message names every fault."""
    faults: list[DesignError] = []

    def attempt(make: Callable[..., Any], *arguments: Any, **keys: Any) -> Any:
        try:
            return make(*arguments, **keys)
        except DesignError as error:
            faults.append(error)

    def section(name: str, kind: Callable[..., Any]) -> Any:
        return attempt(kind, **settings[name]) if name in settings else None

    drive, reducer = attempt(_drive, settings), None
    if faults and faults[0].below:
        # Just under its limits the drive leaves the least room, so what fits then always will.
        with suppress(DesignError):
            drive = _drive(settings, **{key: x * (1 - 1e-6) for key, x in faults[0].below.items()})
    # A motor needs the caged gearbox, so it brings a housing and holds the pins at both ends.
    support = "both_ends" if "motor" in settings else "one_end"
    output = section("output", partial(OutputPins, support=support))
    housing = section("housing", Housing)
    if motor := section("motor", motor_of):
        housing = replace(housing or Housing(), motor=motor)
    if drive:
        disc = {
            "disc_count" if key == "count" else key: x
            for key, x in settings.get("disc", {}).items()
        }
        kinds = {"output": output, "cranks": section("cranks", Cranks)}
        kinds["second_stage"] = section("second_stage", partial(_second_stage, settings, drive))
        reducer = attempt(Reducer, drive, **kinds, **disc, **settings.get("ring", {}))
    bearing, friction = section("bearing", Bearing), section("friction", Friction)
    is_whole = not faults or not settings.keys() & {"second_stage", "cranks"}
    if reducer and housing and is_whole and not (faults and Layout(reducer, housing).is_caged):
        rollers = friction if friction and Layout(reducer, housing).is_caged else Friction()
        made_of = attempt(read_materials, settings) or [MATERIALS["steel"]]
        attempt(Gearbox, reducer, housing, rollers, material=made_of[-1], disc_material=made_of[0])
    if faults or not reducer:
        raise DesignError(joined(each.fault for each in faults))
    return reducer, bearing or Bearing(), friction or Friction(), housing


def _drive(settings: Settings, **changed: float) -> Drive:
    sizes = {key: value for key, value in settings["drive"].items() if key != "fixed"} | changed
    modification, tip = dict(settings.get("modification", {})), settings.get("tip", {})
    if "radial_clearance" in modification:
        if modification.keys() & {"equidistant", "shift"}:
            raise DesignFileError(
                "[modification] radial_clearance sets both equidistant and shift. Give it or them."
            )
        paired = with_radial_clearance(Drive(**sizes), modification.pop("radial_clearance"))
        modification |= {"equidistant": paired.equidistant, "shift": paired.shift}
    if "style" in tip and "rounding" not in tip:
        raise DesignFileError("[tip] style does nothing without rounding. Add it, or remove style.")
    options = {key if key == "addendum_radius" else f"tip_{key}": x for key, x in tip.items()}
    return Drive(**sizes, **modification, **options)


def _second_stage(settings: Settings, first: Drive, **sizes: Any) -> Drive:
    """It has the first one's eccentricity and modification, and its rounding for any cusps."""
    tip = {key: x for key, x in settings.get("tip", {}).items() if key != "addendum_radius"}
    own = settings | {"tip": tip if sizes["pins"] - sizes["lobes"] > 1 else {}}
    try:
        return _drive(own, **sizes, eccentricity=first.eccentricity)
    except DesignError as error:
        raise DesignError(Fault("[second_stage] {}", error.fault)) from None


def _in_radians(key: str, value: Any) -> Any:
    if key not in _IN_DEGREES:
        return value
    return [*map(math.radians, value)] if isinstance(value, list) else math.radians(value)


def _band(key: str, given: Any, centre: Any) -> Band:
    if isinstance(centre, list):
        raise DesignFileError(
            f"[tolerances] {key} cannot be added to a list of fixed [errors]. Keep one of them."
        )
    low, high = given if isinstance(given, list) else (-given, given)
    if not low <= high:
        raise DesignFileError(
            f"[tolerances] {key} must be a half-width of 0 or more, or [low, high] in that order."
        )
    return Band(centre + low, centre + high)


def _refuse_idle_keys(settings: Settings) -> None:
    bearing = settings.get("bearing", {})
    if "kind" in bearing and "dynamic_rating" not in bearing:
        raise DesignFileError(
            "[bearing] kind does nothing without the bearing's dynamic_rating. "
            "Add that, or remove it."
        )
    for section, key in [("material", "housing"), ("load", "tilting_moment")]:
        if key in settings.get(section, {}) and not settings.keys() & {"housing", "motor"}:
            raise DesignFileError(
                f"[{section}] {key} does nothing without a [housing]. Add that, or remove it."
            )


def _springs(load: dict[str, Any], thickness: float, disc: Material, pins: Material) -> Springs:
    law = load.get("law", "hertz")
    given = {key: value for key, value in load.items() if key not in (*DUTY_KEYS, "law")}
    for key in given:
        if (key == "stiffness") == (law == "hertz"):
            raise DesignFileError(
                f'[load] {key} is not used by law = "{law}". Remove it, or change the law.'
            )
    if law == "hertz":
        return hertz_contact(thickness, disc, pins)
    if not given:
        raise DesignFileError(f'[load] is missing stiffness, which law = "{law}" needs.')
    return LinearSprings(**given) if law == "linear" else TorsionSprings(**given)
