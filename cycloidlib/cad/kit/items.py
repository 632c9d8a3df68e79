"""The parts to make, once each, and how each is made."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from cycloidlib.cad.kit.bed import chamfered, on_bed
from cycloidlib.cad.mesh import mesh_of
from cycloidlib.geometry.plane import Pose
from cycloidlib.reducer import Material
from cycloidlib.reducer.allowances import Allowances
from cycloidlib.reducer.gearbox import Gearbox
from cycloidlib.reducer.inertia import material_of
from cycloidlib.reducer.machine import Machine
from cycloidlib.reducer.parts import Circle, Edge, Part, Profile
from cycloidlib.reducer.pieces import Component


class HasGearbox(Protocol):
    """A design."""

    @property
    def gearbox(self) -> Gearbox: ...
    @property
    def machine(self) -> Machine: ...
    @property
    def allowances(self) -> Allowances | None: ...
    @property
    def limits(self) -> list[tuple[str, float, float]]: ...


@dataclass(frozen=True)
class Item:
    """A line of the list to make."""

    #: With the allowances, if they are for this part.
    part: Part
    #: As it lies on the bed.
    mesh: Any
    material: Material
    is_printed: bool
    is_flat: bool
    count: int

    @property
    def stem(self) -> str:
        """Of its files' names."""
        return self.part.name.replace(" ", "-")


def items(design: HasGearbox, tolerance: float) -> Iterator[Item]:
    """In the order of the gearbox's pieces. ``tolerance`` is that of the meshes."""
    gearbox, machine, process = design.gearbox, design.machine, design.allowances
    made = [x for x in gearbox.pieces() if x.order is None and x.part.name != "motor"]
    has_plastic = any(material_of(piece, machine, gearbox).is_plastic for piece in made)
    for piece, count in _kinds(made):
        material = material_of(piece, machine, gearbox)
        is_flat = piece.made_of in ("disc", "spacer") and not piece.part.added
        is_printed = material.is_plastic
        if process:  # a steel crank among prints is turned, but a process alone means all parts
            is_printed = process.is_printed and (is_printed or not has_plastic)
        part = _at_origin(piece) if piece.made_of in ("disc", "spacer") else piece.part
        # A printer's or a laser's errors are not those of the lathe that makes the other parts.
        if process and (is_printed if process.is_printed else is_flat or process.name != "laser"):
            part = process.apply(part)
        mesh = on_bed(mesh_of(part, tolerance), piece.upside_down)
        mesh = chamfered(mesh) if is_printed else mesh
        yield Item(part, mesh, material, is_printed, is_flat, count)


def _kinds(pieces: list[Component]) -> Iterator[tuple[Component, int]]:
    """Such as "spacer 1" and "spacer 2", which become two of "spacer"."""
    groups: dict[Hashable, list[Component]] = {}
    for piece in pieces:
        groups.setdefault((piece.made_of, _shape(piece)), []).append(piece)
    for first, *others in groups.values():
        words = first.part.name.split()
        shared = [word for word in words if all(word in x.part.name.split() for x in others)]
        part = replace(first.part, name=" ".join(shared or words))
        yield first._replace(part=part), 1 + len(others)


def _shape(piece: Component) -> Hashable:
    """The same for two rings that are alike on the bed. Any other part is one of a kind."""
    part, side = piece.part, -1 if piece.upside_down else 1
    loops = [loop for each in part.pieces for loop in each.loops]
    if part.cut or not all(isinstance(x, Circle) and x[:2] == (0, 0) for x in loops):
        return part
    heights = side * np.array([(x.base, x.base + x.thickness) for x in part.pieces])
    return tuple(loops), tuple(np.sort(heights - heights.min()).round(6).flat)


def _at_origin(piece: Component) -> Part:
    """A machinist works from the middle of a disc's bore, which is off the main axis."""
    whole = piece.part
    bore = whole.holes[0]
    assert isinstance(bore, Circle)

    def edge(old: Edge) -> Edge:
        if isinstance(old, Circle):
            return old._replace(x=old.x - bore.x, y=old.y - bore.y)
        return Profile(old.outline, Pose(np.array([-bore.x, -bore.y]), np.zeros(())))

    def moved(part: Part) -> Part:
        added, cut = (tuple(map(moved, each)) for each in (part.added, part.cut))
        holes, base = tuple(map(edge, part.holes)), part.base - whole.base
        return replace(part, edge=edge(part.edge), holes=holes, added=added, cut=cut, base=base)

    return moved(whole)
