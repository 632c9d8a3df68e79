"""A cycloid drive in formulas, for scenes: its motion written out, and the rest by calculus."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from cycloidlib.display.live.curves import (
    curvature,
    length,
    normal,
    point,
    polar,
    polar_angle,
    turn,
)
from cycloidlib.display.live.expressions import Formula, least, least_at, root, where
from cycloidlib.display.live.panel import Loop, Panel
from cycloidlib.display.live.scene import Scene
from cycloidlib.display.style import CONTACT, DISC, GUIDE, INK, LIMIT, PINS

_COPY = sp.Dummy("k", real=True)


@dataclass(frozen=True)
class LiveDrive:
    """The twin of :class:`~cycloidlib.Drive`, whose sizes may be a scene's controls.

    It refuses nothing, so that a scene can show what goes wrong. Its curves are formulas in the
    mesh phase :attr:`phase`, in the tooth frame: a root on +y, and the flank rising to its left.
    """

    pins: Formula
    lobes: Formula
    pin_circle_radius: Formula
    pin_radius: Formula
    eccentricity: Formula
    equidistant: Formula = 0
    shift: Formula = 0

    #: The crank's turn since a pin was in a root.
    phase = sp.Symbol("u", real=True)

    @cached_property
    def side(self) -> Formula:
        """+1 for a disc, and -1 for a ring."""
        return sp.sign(sp.S(self.pins) - self.lobes)

    @cached_property
    def spin(self) -> Formula:
        """The gear's turn for each turn of the crank, with the pins held."""
        return (self.lobes - sp.S(self.pins)) / self.lobes

    @cached_property
    def curtate_ratio(self) -> Formula:
        """$K_1$."""
        return self.side * self.pitch_point(0)[1] / self.pin_circle_radius

    @cached_property
    def path(self) -> Formula:
        """The centre of the generating pin, seen from the gear."""
        crank, radius = self.side * self.phase, self.pin_circle_radius + self.shift
        seen_at = -self.spin * crank
        return polar(radius, seen_at) - polar(self.side * self.eccentricity, seen_at + crank)

    @cached_property
    def normal(self) -> Formula:
        """The flank's unit normal, out of the material."""
        return -self.side * normal(self.path, self.phase)

    @cached_property
    def flank(self) -> Formula:
        """The path's equidistant."""
        return self.path - (self.pin_radius + self.equidistant) * self.normal

    @cached_property
    def end(self) -> Formula:
        """The phase at which the flank meets the tooth's axis."""
        cusp = root(polar_angle(self.flank) - sp.pi / self.lobes, (self.phase, 0, sp.pi))
        return where(sp.Abs(self.pins - self.lobes) > 1, cusp, sp.pi)

    @cached_property
    def fold(self) -> Formula:
        """The flank's speed over the path's. It is negative where the flank runs backward."""
        radius = self.pin_radius + self.equidistant
        return 1 - self.side * radius * curvature(self.path, self.phase)

    def at(self, curve: Formula, phase: Formula) -> Formula:
        """One of the curves at a given phase."""
        return curve.xreplace({self.phase: sp.sympify(phase)})

    def pin(self, number: Formula) -> Formula:
        """A pin's centre. Pin 0 is on +y."""
        return polar(self.pin_circle_radius, 2 * sp.pi * number / self.pins)

    def pitch_point(self, crank: Formula) -> Formula:
        """The one point of the gear that is at rest."""
        return polar(self.eccentricity * (1 - 1 / self.spin), crank)

    def place(self, local: Formula, crank: Formula, tooth: Formula = 0) -> Formula:
        """Carry a point from the frame of one tooth to where it is at a crank angle."""
        first_root = (self.side - 1) / 2 * sp.pi * self.spin
        angle = self.spin * crank + first_root + 2 * sp.pi * tooth / self.lobes
        return polar(self.eccentricity, crank) + turn(local, angle)

    def pin_phase(self, number: Formula, crank: Formula) -> Formula:
        """A pin's mesh phase, from -π to π."""
        from_root = crank - 2 * sp.pi * number / self.pins + (1 - self.side) * sp.pi / 2
        return self.side * (sp.Mod(from_root + sp.pi, 2 * sp.pi, evaluate=False) - sp.pi)

    def push(self, number: Formula, crank: Formula) -> Formula:
        """The unit vector from a pin's centre to where it touches the gear, or would."""
        x, y = self.pitch_point(crank) - self.pin(number)
        return self.side * point(x, y) / sp.sqrt(x**2 + y**2)

    def bite(self, centre: Formula) -> Formula:
        """How deep a pin is in an unmodified disc. Its centre is given in the tooth frame."""
        past_root = sp.Mod(polar_angle(centre), 2 * sp.pi / self.lobes, evaluate=False)
        miss = self.path - polar(length(centre), past_root)
        nearest = least_at(miss.dot(miss), (self.phase, 0, 2 * sp.pi))
        return self.at(miss.dot(self.normal), nearest)

    def teeth(self, crank: Formula) -> Loop:
        """The gear's whole outline."""
        tooth = self.place(self.flank, crank, _COPY)
        return Loop([(tooth, (self.phase, -self.end, self.end))], (_COPY, self.lobes))

    def draw_gear(self, view: Panel, crank: Formula, *holes: Loop, **style: Any) -> None:
        """Draw the disc or ring, with its folds in the limit's colour if it is undercut."""
        centre, when = polar(self.eccentricity, crank), style.get("when", True)
        rim = self.pin_circle_radius * 1.06 + self.pin_radius + self.eccentricity
        if self.side != 1:
            holes += (Loop.circle(centre, rim, (_COPY, where(self.side < 0, 1, 0))),)
        view.outline(self.teeth(crank), *holes, **({"colour": DISC, "name": "gear"} | style))
        if self._varies:
            [(tooth, span)], each, _ = self.teeth(crank)
            folded = sp.And(when, self.fold < 0)
            view.curve(tooth, span, LIMIT, each=each, when=folded, width=4, name="folds")

    def draw_pins(self, view: Panel, **style: Any) -> None:
        """Draw the pins, in the limit's colour if they overlap."""
        look = {"each": (_COPY, self.pins), "fill": 0.45, "name": "pins"} | style
        view.circle(self.pin(_COPY), self.pin_radius, PINS, **look)
        if self._varies:
            look |= {"name": "overlaps", "width": 2, "when": self._crowding > 1}
            view.circle(self.pin(_COPY), self.pin_radius, LIMIT, **look)

    def draw_mark(self, view: Panel, crank: Formula, **style: Any) -> None:
        """Put a dot on one tooth, to show how the gear turns."""
        inside = self.at(self.flank, self.end) * (1 - 0.085 * self.side)
        view.dot(self.place(inside, crank), DISC, 5, name="mark", **style)

    def draw_crank(self, view: Panel, crank: Formula, cam_radius: Formula = 0) -> None:
        """Draw the crank, with a handle to turn it by. Without a cam it is a plain lever."""
        centre, knob = polar(self.eccentricity, crank), self.pin_circle_radius * 0.3
        if cam_radius != 0:
            view.circle(centre, cam_radius, GUIDE, fill=0.35, name="cam")
            view.circle((0, 0), (cam_radius - self.eccentricity) * 0.45, INK, fill=0.12)
            knob = cam_radius * 0.7 + self.eccentricity
        view.line((0, 0), polar(knob, crank), colour=INK)
        view.dot((0, 0), size=3)
        view.dot(centre, DISC, 3, name="centre")
        view.handle(polar(knob, crank), crank)

    def output_pin(
        self, number: Formula, count: Formula, circle: Formula, crank: Formula
    ) -> Formula:
        """The centre of one of ``count`` output pins, which stand on a circle of a given radius."""
        return polar(circle, self.spin * crank + 2 * sp.pi * number / count)

    def draw_contacts(self, view: Panel, crank: Formula, when: Formula = True) -> None:
        """Mark where pins touch the flanks of a drive without clearance."""
        touching = sp.And(when, sp.Abs(self.pin_phase(_COPY, crank)) <= self.end)
        contact = self.pin(_COPY) + self.pin_radius * self.push(_COPY, crank)
        view.dot(contact, CONTACT, each=(_COPY, self.pins), when=touching, name="contacts")

    def say_limits(self, scene: Scene, when: Formula = True) -> None:
        """Give the reason whenever the sizes cannot work."""
        k1, sharpest = self.curtate_ratio, least(self.fold, (self.phase, 0, self.end))
        faults = [
            (
                "With $K_1$ = {:.2f}, the pins' path loops or has cusps, and no tooth fits it.",
                k1,
                k1 >= 1,
            ),
            (
                "Undercut: the flank folds over itself. The pins' radius must be below {:.2f} mm.",
                (self.pin_radius + self.equidistant) / (1 - sharpest) - self.equidistant,
                sp.And(k1 < 1, sharpest < 0),
            ),
            (
                "The pins overlap each other. Their radius must be below {:.1f} mm.",
                self.pin_radius / self._crowding,
                self._crowding > 1,
            ),
        ]
        for text, value, fails in faults:
            scene.say(text, value, when=sp.And(when, fails), limit=True)

    @property
    def _crowding(self) -> Formula:
        return self.pin_radius / (self.pin_circle_radius * sp.sin(sp.pi / self.pins))

    @property
    def _varies(self) -> bool:
        return bool(self.flank.free_symbols - {self.phase})
