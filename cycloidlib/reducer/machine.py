"""All that the analysis of a reducer needs, as plain data."""

from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Literal

from cycloidlib.geometry.drive import Drive
from cycloidlib.geometry.errors import (
    DesignError,
    Fault,
    Length,
    require_not_negative,
    require_positive,
)
from cycloidlib.mechanics.materials import MATERIALS, Material, hertz_contact
from cycloidlib.mechanics.rolling import Race
from cycloidlib.mechanics.webs import Webs
from cycloidlib.meshing.factors import Errors, without_listed_pins
from cycloidlib.meshing.springs import HertzContact, LinearSprings
from cycloidlib.reducer.caged.choice import cam_race, plan_of
from cycloidlib.reducer.caged.structure import caged_structure
from cycloidlib.reducer.compound.choice import compound_plan
from cycloidlib.reducer.compound.structure import compound_structure
from cycloidlib.reducer.holes import OutputErrors
from cycloidlib.reducer.layout import Housing, Layout
from cycloidlib.reducer.sizes import Reducer
from cycloidlib.reducer.structure import Structure, structure_of

BEARING_KINDS = ("ball", "roller")
MOST_FRICTION = 1.0
USUAL_OUTPUT_SPEED = 15  # rpm, as in the catalogues of robots' reducers


@dataclass(frozen=True, kw_only=True)
class Bearing:
    """The bearing between a cam and its disc. By default it has no play.

    :param play: its radial clearance, from one side to the other, in mm.
    :param stiffness: radial, in N/mm. By default it is that of a housing's own bearing, or rigid.
    :param dynamic_rating: the catalogue's $C$, in N, which gives the rated life.
    :param static_rating: the catalogue's $C_0$, in N, which limits the torque.
    :param kind: ``"ball"`` or ``"roller"``, for the exponent of the life.
    """

    play: float = 0.0
    stiffness: float | None = None
    dynamic_rating: float | None = None
    static_rating: float | None = None
    kind: str = "ball"

    def __post_init__(self) -> None:
        require_not_negative("The bearing's play", self.play)
        for name in ("stiffness", "dynamic_rating", "static_rating"):
            if getattr(self, name) is not None:
                require_positive(f"The bearing's {name}", getattr(self, name))
        if self.kind not in BEARING_KINDS:
            raise DesignError(f"The bearing's kind must be ball or roller, not {self.kind!r}.")

    def in_place_of(self, race: Race, rows: int) -> Race:
        """A stock bearing with these ratings, which are for all of a disc's bearings.

        :meta private:
        """
        stronger = (self.static_rating or 0) > 1.05 * rows * race.static_rating
        if stronger or self.kind not in ("ball", race.kind):
            # That is not the stock bearing, but another of the same size.
            race = Race(None, race.bore, race.outside, race.width, kind=self.kind)
        ratings = {name: getattr(self, name) for name in ("dynamic_rating", "static_rating")}
        return replace(race, **{name: x / rows for name, x in ratings.items() if x})


@dataclass(frozen=True)
class Friction:
    """Coulomb's coefficients. The defaults are our assumptions for greased parts.

    :param ring_pins: between a ring pin and the disc, or between the pin and its roller.
    :param output_pins: the same for an output pin.
    :param bearing: of the eccentric bearing, at the radius of the disc's bore. Without a bore, that
        is taken as a quarter of the pin circle's radius.
    :param ring_roller_bore: if the ring pins wear rollers, their inner diameter, in mm.
    :param output_roller_bore: the same for the output pins. It is also the diameter that bends.
    :param viscosity: of the grease's base oil, in mm²/s. It sets the drag without a load, and with
        0 there is none.
    """

    ring_pins: float = 0.1
    output_pins: float = 0.1
    bearing: float = 0.002
    _: KW_ONLY
    ring_roller_bore: float | None = None
    output_roller_bore: float | None = None
    viscosity: float = 100.0

    def __post_init__(self) -> None:
        require_not_negative("viscosity", self.viscosity)
        for name in ("ring_pins", "output_pins", "bearing"):
            if require_not_negative(f"The friction of {name}", getattr(self, name)) > MOST_FRICTION:
                raise DesignError(
                    f"The friction of {name} is a coefficient of at most {MOST_FRICTION:g}, such "
                    f"as 0.1, not {getattr(self, name):g}."
                )


@dataclass(frozen=True, kw_only=True)
class Duty:
    """What a lasting torque is for.

    :param life: in hours under that torque.
    :param input_speed: in rpm. By default it is that which turns the output at 15 rpm. A machine
        with neither a speed nor a housing has no drag.
    :param tilting_moment: on the output, about the main bearing, in N·m.
    """

    life: float = 1000.0
    input_speed: float | None = None
    tilting_moment: float = 0.0

    def __post_init__(self) -> None:
        require_positive("life", self.life)
        require_not_negative("tilting_moment", self.tilting_moment)
        if self.input_speed is not None:
            require_positive("input_speed", self.input_speed)


@dataclass(frozen=True, kw_only=True)
class Measured:
    """What was measured on a built drive. None of it changes a rating.

    :param stiffness: at the output, in N·m per radian. It is shown beside the model's.
    :param backlash: at the output, in radians. So is this.
    :param drag: the torque that turns the input without a load, in N·m. It takes the place of the
        grease's estimated drag, at every speed.
    """

    stiffness: float | None = None
    backlash: float | None = None
    drag: float | None = None

    def __post_init__(self) -> None:
        if self.stiffness is not None:
            require_positive("The measured stiffness", self.stiffness)
        for name in ("backlash", "drag"):
            require_not_negative(f"The measured {name}", getattr(self, name) or 0)


@dataclass(frozen=True)
class Machine:
    """A reducer with its bearings, friction, materials and errors.

    Without output pins, a second stage or cranks, the discs are taken to be tied to the output by
    a perfect coupling.

    :param fixed: the member that is kept from turning: ``"pins"``, or ``"disc"`` for the carrier.
    :param disc: the discs' material. All three are hardened steel by default.
    :param pins: the ring pins' material.
    :param output_pins: the output pins' material.
    :param springs: the same spring at every contact, in place of Hertz's law.
    :param errors: of every disc, or one for each disc, or for each stage of a compound drive.
    :param output_errors: of the output pins and their holes, or of an RV reducer's cranks.
    :param housing: with one, every part of its gearbox deflects and is judged. Without one, only
        the contacts, the output pins and a given bearing deflect.
    :param housing_material: of the housing, the cover and the carrier. By default the discs'.
    :param duty: the life and the speed that it is rated for.
    :param measured: on a built one.
    """

    reducer: Reducer
    _: KW_ONLY
    fixed: Literal["pins", "disc"] = "pins"
    bearing: Bearing = field(default_factory=Bearing)
    friction: Friction = field(default_factory=Friction)
    disc: Material = MATERIALS["steel"]
    pins: Material = MATERIALS["steel"]
    output_pins: Material = MATERIALS["steel"]
    springs: LinearSprings | None = None
    errors: Errors | tuple[Errors, ...] = field(default_factory=Errors)
    output_errors: OutputErrors = field(default_factory=OutputErrors)
    housing: Housing | None = None
    housing_material: Material | None = None
    duty: Duty = field(default_factory=Duty)
    measured: Measured = field(default_factory=Measured)
    #: The parts round the discs of a drive that is not built as our gearbox is.
    #:
    #: :meta private:
    structure: Structure | None = None

    def __post_init__(self) -> None:
        drive, output = self.drive, self.reducer.output
        drive.reduction_ratio(self.fixed)
        self.output_errors.limits(self.reducer)
        self._check_its_kind()
        meshes = self.reducer.disc_count * len(self.reducer.stages)
        if not isinstance(self.errors, Errors) and len(self.errors) != meshes:
            raise DesignError(f"Give one Errors, or one for each of {meshes} discs or stages.")
        if bands := self.output_errors.bands:
            raise DesignError(f"One machine needs fixed errors, not bands: {', '.join(bands)}.")
        if self.duty.tilting_moment and not (self.housing or self.structure):
            raise DesignError("A tilting_moment needs a main bearing to take it: add a housing.")
        if self.bearing.play >= drive.eccentricity:
            most = Length(drive.eccentricity, safe="below")
            raise DesignError(Fault("The bearing's play must be below the eccentricity, {}.", most))
        outside, second = output.pin_diameter if output else 0, self.reducer.second_stage
        sharing = self.reducer.stages[: 1 if self.friction.output_roller_bore else 2]
        for name, outer in [
            ("ring_roller_bore", 2 * min(each.pin_radius for each in sharing)),
            ("output_roller_bore", 2 * second.pin_radius if second else outside),
        ]:
            bore = getattr(self.friction, name)
            if bore is not None and require_positive(name, bore) >= outer:
                most = Length(outer, safe="below")
                raise DesignError(
                    Fault("{} must be below the roller's outer diameter, {}.", name, most)
                    if outer
                    else f"{name} needs output pins."
                )

    def _check_its_kind(self) -> None:
        if self.reducer.second_stage and self.fixed != "pins":
            raise DesignError(
                "A compound drive's first ring is the one that is held: leave fixed out."
            )
        if self.reducer.cranks and self.housing:
            raise DesignError(
                "No housing is drawn for an RV reducer: leave [housing] and [motor] out. Its "
                "cranks and their bearings deflect and are judged without one."
            )

    @property
    def drive(self) -> Drive:
        """The reducer's drive."""
        return self.reducer.drive

    @property
    def ratio(self) -> float:
        """Turns of the input for each turn of the output, with its sign."""
        return self.reducer.ratio_with(self.fixed)

    @property
    def second_errors(self) -> Errors:
        """Unless it has its own, a second stage has the first's, but for a list of pins' places.

        :meta private:
        """
        return (
            without_listed_pins(self.errors) if isinstance(self.errors, Errors) else self.errors[-1]
        )

    @property
    def second_roller_bore(self) -> float | None:
        """A second ring wears the first one's rollers, unless it is given its own.

        :meta private:
        """
        return self.friction.output_roller_bore or self.friction.ring_roller_bore

    @property
    def disc_errors(self) -> tuple[Errors, ...]:
        """The errors of each disc."""
        one, count = self.errors, self.reducer.disc_count
        return (one,) * count if isinstance(one, Errors) else tuple(one[:count])

    @property
    def layout(self) -> Layout | None:
        """Where everything goes in its housing, if it has one."""
        bores = self.friction.ring_roller_bore, self.friction.output_roller_bore
        return Layout(self.reducer, self.housing, *bores) if self.housing else None

    @cached_property
    def held_by(self) -> Structure | None:
        """All that holds the discs and the pins, if that is known.

        :meta private:
        """
        layout, material = self.layout, self.housing_material or self.disc
        if self.structure or not layout:
            return self.structure
        if self.reducer.second_stage:
            return compound_structure(compound_plan(layout, material, self.disc), layout, material)
        if layout.is_caged:
            return caged_structure(plan_of(layout, material), cam_race(layout), material)
        return structure_of(layout, material)

    @property
    def webs(self) -> Webs | None:
        """Those round the discs' holes, if there are any.

        :meta private:
        """
        reducer = self.reducer
        if not (hole := reducer.hole_diameter):
            return None
        walls = reducer.walls
        inner = next(x for name, x in walls.items() if name.endswith("_to_holes"))
        outer = next(x for name, x in walls.items() if name.startswith("holes_to_"))
        between = walls.get("hole_to_hole", self.drive.pin_circle_radius)
        return Webs(hole, inner, outer, between, reducer.thickness, self.disc)

    @property
    def input_speed(self) -> float:
        """That of its duty, in rpm."""
        return self.duty.input_speed or USUAL_OUTPUT_SPEED * abs(self.ratio)

    @property
    def life_turns(self) -> float:
        """The turns of the input that its duty asks for."""
        return 60 * self.duty.life * self.input_speed

    @property
    def is_perfect(self) -> bool:
        """Whether it has no errors."""
        return {*self.disc_errors, self.second_errors} == {
            Errors()
        } and self.output_errors == OutputErrors()

    @property
    def is_symmetric(self) -> bool:
        """Whether it is its own mirror image. A mirror would swap two of three discs."""
        return self.is_perfect and self.reducer.disc_count < 3

    @property
    def output_per_carrier(self) -> float:
        """The output's turn when the carrier turns by 1 against the pins, with the input held."""
        if self.reducer.cranks and self.fixed == "disc":
            return self.reducer.ratio / self.ratio
        return 1.0 if self.fixed == "pins" else -self.drive.lobes / self.drive.pins

    def hertz(self, pin: Material) -> HertzContact:
        """The contact between a disc and a pin of a given material."""
        return hertz_contact(self.reducer.thickness, self.disc, pin)
