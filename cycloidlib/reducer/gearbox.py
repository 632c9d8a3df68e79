"""A reducer in its housing: all that is made, and all that is bought."""

from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

from cycloidlib.geometry.errors import DesignError, joined, require_finite
from cycloidlib.mechanics.materials import MATERIALS, Material
from cycloidlib.mechanics.model import Mechanism
from cycloidlib.reducer.caged.build import CagedBuild
from cycloidlib.reducer.compound.build import CompoundBuild
from cycloidlib.reducer.description import describe
from cycloidlib.reducer.layout import Housing, Layout
from cycloidlib.reducer.machine import Bearing, Friction, Machine
from cycloidlib.reducer.overhung import OverhungBuild
from cycloidlib.reducer.parts import Part, with_rollers
from cycloidlib.reducer.pieces import Component, Step, Tolerance
from cycloidlib.reducer.sizes import PART_NAMES, Reducer

# For each word that asks for a part, the names of the pieces that it gives.
_PIECES = {
    "housing": ("housing", "shelf"),
    "cover": ("cover",),
    "cam": ("cam", "crank", "rear crank", "middle crank", "front crank"),
    "flange": ("flange",),
    "base": ("base",),
    "rear_plate": ("rear plate",),
    "washer": ("front washer", "middle washer"),
    "spacer": ("spacer 1", "middle spacer"),
    "output_ring": ("output ring",),
    "counterweight": ("counterweight",),
}
GEARBOX_PARTS = tuple(_PIECES)
_COMPOUND = ("output_ring", "counterweight")


@dataclass(frozen=True)
class Gearbox:
    """A machine that turns. Its pin wheel is the housing, and its output is the flange.

    Output pins that are held at ``"both_ends"`` give the caged gearbox, which takes a motor and
    has two main bearings. Those held at ``"one_end"`` give a plainer and weaker one.
    Every hole and seat has the size of what goes into it. A kit adds the fits of its process.

    :param friction: gives any rollers.
    :param bearing: gives any ratings, for eccentric bearings that are not the stock ones.
    :param material: the housing's. A plastic one gets inserts, and a crank that can be printed.
    :param disc_material: which a compound drive's counterweight depends on. By default the same.

    >>> from cycloidlib import Drive
    >>> from cycloidlib.reducer import OutputPins
    >>> drive = Drive(21, 20, 30, 2.5, 1, equidistant=0.2)
    >>> gearbox = Gearbox(Reducer(drive, bore_diameter=19, output=OutputPins(6, 5, 19, 0.4)))
    >>> gearbox.outer_diameter, gearbox.bought[0]
    (79.8, (21, 'dowel', '5 x 20 mm', 'ring pins'))
    """

    reducer: Reducer
    housing: Housing = field(default_factory=Housing)
    friction: Friction = field(default_factory=Friction)
    bearing: Bearing = field(default_factory=Bearing)
    _: KW_ONLY
    #: :meta hide-value:
    material: Material = MATERIALS["steel"]
    disc_material: Material | None = None

    def __post_init__(self) -> None:
        if faults := self._faults():
            raise DesignError(joined(faults))

    @property
    def outer_diameter(self) -> float:
        """In mm."""
        return round(self.build.outer_diameter, 9)

    @property
    def length(self) -> float:
        """From the motor's side to the face of the output, in mm."""
        return round(self.build.length, 9)

    @property
    def bought(self) -> list[tuple[int, str, str, str]]:
        """For each kind of bought part: how many, what, its size, and where it goes."""
        return self.build.bought

    @property
    def steps(self) -> list[Step]:
        """How it goes together. Each has its ``text``, and names the parts that it ``adds``."""
        names = {piece.part.name for piece in self.pieces()}
        steps = (
            step._replace(adds=tuple(name for name in step.adds if name in names))
            for step in self.build.steps()
        )
        return [step for step in steps if step.adds and step.onto in names]

    @property
    def fits(self) -> list[Tolerance]:
        """For a machinist: each ``part`` and ``feature``, its ``size`` and its ``tolerance``."""
        return self.build.fits()

    def parts(self, which: str = "assembly", crank_angle: float = 0.0) -> list[Part]:
        """As :meth:`Reducer.parts`, and ``"housing"``, ``"cover"``, ``"cam"`` or ``"flange"``.

        The caged gearbox also has ``"base"``, ``"rear_plate"``, ``"washer"`` and ``"spacer"``,
        and the compound one an ``"output_ring"`` and a ``"counterweight"``.
        These lie about the main axis, at their heights in the assembly, at crank angle 0.
        The assembly has the bought parts too, apart from the motor.
        """
        reducer = self.reducer
        if which == "assembly":
            pieces = self.pieces(require_finite("crank_angle", crank_angle))
            return [piece.part for piece in pieces if piece.part.name != "motor"]
        if which in PART_NAMES:
            return with_rollers(reducer.parts(which), self._mechanism, reducer.gap)
        if which not in GEARBOX_PARTS:
            raise ValueError(
                f"There is no part {which!r}: choose from {', '.join(PART_NAMES + GEARBOX_PARTS)}."
            )
        if found := [x.part for x in self.pieces() if x.part.name in _PIECES[which]]:
            return found
        if reducer.second_stage:
            raise ValueError(f"A compound gearbox has no {which}.")
        raise ValueError(
            {
                "cam": "A cam needs a bearing to carry: give the disc a bore_diameter.",
                **dict.fromkeys(_COMPOUND, "Only a gearbox with a [second_stage] has that part."),
                "flange": "A flange needs output pins: add an [output] section.",
            }.get(which, f'A {which} needs support = "both_ends" under [output].')
        )

    def pieces(self, crank_angle: float = 0.0) -> list[Component]:
        """The assembly's parts and the motor's front, with what each is and how it moves.

        :meta private:
        """
        return self.build.pieces(crank_angle)

    @cached_property
    def build(self) -> CagedBuild | OverhungBuild:
        """Its construction.

        :meta private:
        """
        bores = self.friction.ring_roller_bore, self.friction.output_roller_bore
        layout = Layout(self.reducer, self.housing, *bores)
        if self.reducer.second_stage:
            disc = self.disc_material or self.material
            return CompoundBuild(layout, self.material, self.bearing, disc)
        if layout.is_caged:
            return CagedBuild(layout, self.material, self.bearing)
        return OverhungBuild(layout, self._machine)

    @cached_property
    def _machine(self) -> Machine:
        own: dict[str, Any] = {"friction": self.friction, "bearing": self.bearing}
        return Machine(self.reducer, housing=self.housing, housing_material=self.material, **own)

    @property
    def _mechanism(self) -> Mechanism:
        return describe(self._machine)

    def _faults(self) -> list[str]:
        difference, faults = self.reducer.drive.tooth_difference, []
        if self.reducer.cranks:
            return [
                "No housing is drawn for an RV reducer. Leave [housing] and [motor] out, and "
                "export its discs, its ring or its assembly."
            ]
        if difference < 0:
            return ["A housing goes round a disc. This gear is a ring, with fewer pins than lobes."]
        if self.housing.style == "pinless" and any(
            x.tooth_difference != 1 for x in self.reducer.stages
        ):
            faults.append('A pinless housing needs a tooth difference of 1. Use style = "moulded".')
        if self.reducer.plate_thickness is not None:
            faults.append("The housing has a floor of its own: leave plate_thickness out.")
        return faults + self.build.faults()
