"""Judge a gearbox by its pieces' outlines alone. Each check gives its faults in words."""

import math
import re
from collections import Counter
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from cycloidlib.reducer.parts import Fitted

CHORD = 0.004  # mm, between an outline and its curve
GRAZE = 2 * CHORD  # taken off each side, so that parts which only touch do not overlap
LEVEL = 1e-4  # heights that differ by less are the same
#: ISO 4762: each thread's head, its key across the flats, and its shortest and longest screw.
ISO_4762 = {
    2: (3.8, 1.5, 3, 20),
    2.5: (4.5, 2, 4, 25),
    3: (5.5, 2.5, 5, 30),
    4: (7, 3, 6, 40),
    5: (8.5, 4, 8, 50),
    6: (10, 5, 10, 60),
    8: (13, 6, 12, 80),
    10: (16, 8, 16, 100),
    12: (18, 10, 20, 120),
    16: (24, 14, 25, 160),
}
#: ISO 8734: each diameter's shortest and longest dowel.
ISO_8734 = {1: (3, 10), 1.5: (4, 16), 2: (5, 20), 2.5: (6, 24), 3: (8, 30), 4: (10, 40)}
ISO_8734 |= {5: (12, 50), 6: (14, 60), 8: (18, 80), 10: (22, 100), 12: (26, 100)}
ISO_8734 |= {16: (40, 100), 20: (50, 100)}


def without_marks(part):
    """What is no wall: a dimple or a bridge, at most 0.4 mm deep, and a washer's raised rim."""
    added = () if part.name.endswith(("washer", "counterweight")) else part.added
    return replace(part, added=added, cut=tuple(x for x in part.cut if x.thickness > 0.4 + LEVEL))


def thin_walls(pieces, wall, ring):
    """Of the made pieces. All that is let off is named here and in ``without_marks``.

    :param ring: the radius of the ring pins' backs.
    """
    found = set()
    for piece in (x for x in pieces if not x.order):
        name, part = piece.part.name, without_marks(piece.part)
        if "spacer" in name or name in ("middle washer", "motor"):  # shims, and what is not ours
            continue
        for x, y, low, high, across in thin_places(layers_of(part), wall):
            z = (low + high) / 2
            if name.startswith("disc"):  # a tooth
                is_let_off = all(_outside(each, x, y) > across for each in part.holes)
            elif name == "housing":  # a tooth, or the rib between two dowels' grooves
                is_let_off = high > LEVEL and math.hypot(x, y) < ring
            elif name == "output ring":  # the same, below its floor
                is_let_off = low < part.cut[0].base + part.cut[0].thickness - LEVEL and (
                    math.hypot(x, y) < part.edge.radius - wall + GRAZE
                )
            else:
                is_let_off = name.endswith("crank") and (
                    _is_collar(part, x, y, z) or _is_knife_edge(part, x, y, across, wall)
                )
            if not is_let_off:
                found.add((round(across, 2), name, round(math.hypot(x, y), 1), round(z, 1)))
    return [f"{name} is {size} mm thin at r = {r}, z = {z}" for size, name, r, z in sorted(found)]


def _outside(circle, x, y):
    return math.dist((x, y), circle[:2]) - circle.radius


def _is_collar(crank, x, y, z):
    """A lobe's raised rim, which stands out beyond the nearest lobe."""
    lobes = [each for each in (crank, *crank.added) if isinstance(each.edge, Fitted)]
    nearest = min(lobes, key=lambda lobe: max(lobe.base - z, z - lobe.base - lobe.thickness))
    return _outside(nearest.edge, x, y) > 0


def _is_knife_edge(crank, x, y, across, wall):
    """Where a dowel's hole ends at the foot of a journal. The two faces meet, and are no wall."""
    steps = [each.edge for each in (crank, *crank.added) if isinstance(each.edge, Fitted)]
    is_edge = any(abs(_outside(each, x, y)) < across + CHORD for each in steps if not any(each[:2]))
    return is_edge and any(_outside(hole, x, y) < wall for hole in _dowel_holes(crank))


def _dowel_holes(part):
    seats = [each.edge for each in part.cut if isinstance(each.edge, Fitted)]
    return [each for each in seats if any(each[:2]) and part.name.endswith("crank")]


def layers_of(part):
    """From the bottom up: two heights, and the region between them."""
    faces = {}
    for each in part.pieces:
        edge, *holes = (shapely.Polygon(loop.outline(CHORD)) for loop in each.loops)
        faces[each] = edge - shapely.union_all(holes) if holes else edge
    found = []
    heights = {round(x.base + top, 5) for x in part.pieces for top in (0, x.thickness)}
    for low, high in pairwise(sorted(heights)):
        there, gone = (
            [faces[x] for x in pieces if x.base < (low + high) / 2 < x.base + x.thickness]
            for pieces in ((part, *part.added), part.cut)
        )
        region = shapely.union_all(there)
        if not (region := region - shapely.union_all(gone) if gone else region).is_empty:
            found.append((low, high, region))
    return found


def core(region, depth=GRAZE):
    return shapely.buffer(region, -depth, join_style="mitre")


def disc(centre, radius):
    return shapely.Point(centre).buffer(radius, quad_segs=32)


def numbers(text):
    return [float(x) for x in re.findall(r"\d+\.?\d*", text)]


class Assembly:
    """All layers of all pieces, and which of them shadow each other along the axis."""

    def __init__(self, pieces):
        self.pieces, self.names = pieces, np.array([x.part.name for x in pieces])
        self.layers = [layers_of(x.part) for x in pieces]
        rows = [(n, *layer) for n, each in enumerate(self.layers) for layer in each]
        self.owner, self.low, self.high, self.regions = map(np.array, zip(*rows, strict=True))
        self.cores = core(self.regions)
        self.tree = shapely.STRtree(self.cores)
        shapely.prepare(self.cores)

    @cached_property
    def shadows(self):
        a, b = self.tree.query(self.cores)
        # Each pair once, with the larger first: that is much faster.
        rank = np.argsort(np.argsort(shapely.get_num_coordinates(self.cores)))
        a, b = a[once := (rank[a] > rank[b]) & (self.owner[a] != self.owner[b])], b[once]
        a, b = a[meet := shapely.intersects(self.cores[a], self.cores[b])], b[meet]
        return np.r_[a, b], np.r_[b, a]

    def are_level(self, a, b):
        return (self.low[a] < self.high[b] - LEVEL) & (self.low[b] < self.high[a] - LEVEL)

    def met(self, region, low, high):
        """The layers that a prism runs into."""
        found = self.tree.query(region)
        found = found[(self.low[found] < high - LEVEL) & (self.high[found] > low + LEVEL)]
        return found[shapely.intersects(self.cores[found], region)]

    def pairs(self, a, b):
        return sorted(set(zip(*(self.names[self.owner[x]].tolist() for x in (a, b)), strict=True)))

    @cached_property
    def screws(self):
        """Each one's place, thread, centre, and the heights of its head's top, seat and tip."""
        found = []
        for n, piece in enumerate(self.pieces):
            if piece.part.name.endswith("screw"):
                ends = [(a, b, x.bounds[2] - x.bounds[0]) for a, b, x in self.layers[n]]
                is_up = ends[-1][2] > ends[0][2]
                shank, top = (ends[0], ends[-1][1]) if is_up else (ends[-1][1::-1], ends[0][0])
                centre = piece.part.edge.x, piece.part.edge.y
                found.append((n, numbers(piece.order.size)[0], centre, top, shank[1], shank[0]))
        return found

    def threaded(self, n, thread, centre, _top, seat, tip):
        """The layers that a screw's thread cuts into."""
        found = self.met(disc(centre, thread / 2), *sorted((seat, tip)))
        return found[self.owner[found] != n]


def overlaps(box):
    a, b = box.shadows
    both = box.are_level(a, b) & (a < b)
    return [f"{one} overlaps {other}" for one, other in box.pairs(a[both], b[both])]


def blocked_steps(box, steps):
    """Each piece comes along the axis with all that is on it, and each key reaches its screw."""
    (a, b), names, found = box.shadows, box.names[box.owner], []
    groups, added = {name: {name} for name in box.names}, Counter(["base"])
    for step in steps:
        for name in step.adds:
            added[name] += 1
            meets = np.isin(names[a], [*groups[name]]) & np.isin(names[b], [*groups[step.onto]])
            if name in step.from_below:
                meets &= box.low[b] < box.high[a] - LEVEL
            else:
                meets &= box.high[b] > box.low[a] + LEVEL
            found += [f"{x} cannot pass {y}" for x, y in box.pairs(a[meets], b[meets])]
            groups[step.onto] |= groups[name]
        for n, thread, centre, top, seat, _ in box.screws:
            if box.names[n] in step.adds:
                key = disc(centre, ISO_4762[thread][1] / math.sqrt(3))
                way = box.met(key, *sorted((top, math.copysign(math.inf, top - seat))))
                in_way = set(names[way]) & groups[step.onto]
                found += [f"{x} is in the way of the {box.names[n]}'s key" for x in in_way]
    found += [f"{x} is added {added[x]} times" for x in groups if added[x] != 1]
    return found + [f"{x} is left on the bench" for x in groups.keys() - groups["base"]]


def end_plays(box):
    """How far each piece can rise and fall against the base, with all others free to give way.

    Faces stop each other. Nothing else holds, but for a thread and a melted insert.
    """
    a, b = box.shadows
    a, b = a[under := box.high[a] < box.low[b] + LEVEL], b[under]
    gaps = np.full((len(box.pieces),) * 2, np.inf)
    np.minimum.at(gaps, (box.owner[a], box.owner[b]), np.maximum(box.low[b] - box.high[a], 0))
    held = [(x[0], box.owner[box.threaded(*x)]) for x in box.screws]
    for n in np.flatnonzero(np.char.endswith(box.names, "insert")):
        low, high, region = box.layers[n][0]
        held.append((n, box.owner[box.met(region.buffer(0.05), low, high)]))
    for n, others in held:
        gaps[n, others] = gaps[others, n] = 0
    base = box.names.tolist().index("base")
    return [
        dijkstra(csgraph_from_dense(x, null_value=np.inf), indices=base) for x in (gaps.T, gaps)
    ]


def loose_pieces(box, allowed, sideways):
    """``allowed`` gives the end play for a piece's name, and ``sideways`` is for all."""
    rise, fall = end_plays(box)
    found = {
        f"{name} slides {play:.2f} mm"
        for name, play in zip(box.names, rise + fall, strict=True)
        if play > allowed(name) + LEVEL
    }
    for turn in np.exp(2j * np.pi * (np.arange(5) + 0.3) / 5):
        shift = sideways * np.array([turn.real, turn.imag])
        a, b = box.tree.query(moved := shapely.transform(box.cores, shift.__radd__))
        a, b = a[near := box.are_level(a, b) & (box.owner[a] != box.owner[b])], b[near]
        for n, name in enumerate(box.names):
            pairs = zip(box.cores[b[box.owner[a] == n]], moved[a[box.owner[a] == n]], strict=True)
            if not any(shapely.intersects(*pair) for pair in pairs):
                found.add(f"{name} slides sideways")
    return sorted(found)


def rubbed_bearings(box, near):
    """What lies near a ball bearing's face must keep to the ring that it turns with.

    A ring is taken to be 30 % of the section.
    """
    found = []
    for piece in (x for x in box.pieces if x.order and x.order.what == "ball bearing"):
        part = piece.part
        centre, inner, outer = part.edge[:2], part.holes[0].radius, part.edge.radius
        ring, inside = 0.3 * (outer - inner), "carrier" if "main" in part.name else "crank"
        not_inner = disc(centre, outer) - disc(centre, inner + ring)
        not_outer = disc(centre, outer - ring) - disc(centre, inner)
        for is_inner, region in [(True, not_inner), (False, not_outer)]:
            close = box.met(core(region), part.base - near, part.base + part.thickness + near)
            for other in (box.pieces[n] for n in set(box.owner[close])):
                if other.part.name != part.name and (other.moves_with == inside) == is_inner:
                    found.append(f"{other.part.name} rubs on the {part.name}")
    return found


def bad_screws(box, is_plastic):
    """Each bites into one piece, far enough, rests on its head, and has room beyond its tip."""
    found = set()
    for each in box.screws:
        (n, thread, centre, top, seat, tip), cut = each, box.threaded(*each)
        name, hosts, side = box.names[n], set(box.owner[cut]), np.sign(top - seat)
        if len(hosts) != 1:
            found.add(f"{name} bites into {sorted(box.names[[*hosts]].tolist())}")
            continue
        host = box.pieces[hosts.pop()]
        bite = np.ptp(np.clip([box.low[cut].min(), box.high[cut].max()], *sorted((seat, tip))))
        is_bought = host.order or host.part.name == "motor"
        if is_plastic and not is_bought:
            found.add(f"{name} has its thread in plastic")
        # A motor's holes are as deep as they are.
        least = min(thread, 2) if host.part.name == "motor" else (1 if is_bought else 1.5) * thread
        if bite < least - LEVEL:
            found.add(f"{name} bites only {bite:.2f} mm")
        if len(box.met(disc(centre, 0.3 * thread), *sorted((tip, tip - side * 0.4)))):
            found.add(f"{name} bottoms")
        head = disc(centre, ISO_4762[thread][0] / 2) - disc(centre, 0.5 * thread)
        # It may rest on the two layers that bridge a printed counterbore, with a whole seat below.
        on, under = (
            shapely.union_all(box.regions[box.met(head, z - 0.001, z + 0.001)]) & head
            for z in (seat - side * 0.01, seat - side * 0.41)
        )
        if on.is_empty or under.area < head.area / 2:
            found.add(f"{name} has no seat")
    return sorted(found)


def thin_places(layers, wall):
    """Where two faces of a part look away from each other and are too close.

    Each is x, y, two heights and the distance. Faces that meet at over 25° are only an edge.
    """
    found, wall = [], wall - 3 * CHORD
    for i, (low, high, region) in enumerate(layers):
        for j in range(i, len(layers)):
            # Hollows at different heights may come close diagonally.
            if (apart := max(layers[j][0] - high, 0)) >= wall:
                break
            region = region & layers[j][2] if j > i else region
            for x, y, across in _necks(region, math.sqrt(wall**2 - apart**2)):
                found.append((x, y, low, layers[j][1], math.hypot(across, apart)))
            if layers[j][1] - low < wall:
                beyond = [layers[k][2] for k in (i - 1, j + 1) if 0 <= k < len(layers)]
                if not (skin := core(region - shapely.union_all(beyond), 0.02)).is_empty:
                    x, y = skin.representative_point().coords[0]
                    found.append((x, y, low, layers[j][1], layers[j][1] - low))
    return found


def _necks(region, wall):
    parts = [x for x in shapely.get_parts(region) if x.area > 1e-3]
    if not parts:
        return []
    rings = shapely.get_rings(shapely.segmentize(shapely.orient_polygons(parts), wall))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    points = points @ [1, 1j]
    keep = (ring[:-1] == ring[1:]) & (abs(np.diff(points)) > 1e-3)
    start, end = points[:-1][keep], points[1:][keep]
    middle, inward = (start + end) / 2, 1j * (end - start) / abs(end - start)

    def lines(*ends):
        return shapely.linestrings(np.stack(ends, axis=1)[..., None].view(float))

    ray, side = shapely.STRtree(lines(start, end)).query(lines(middle, middle + wall * inward))
    facing = (inward[ray] * inward[side].conj()).real < -math.cos(math.radians(25))
    ray, side = ray[facing], side[facing]
    a, b = ((x[side] - middle[ray]) / inward[ray] for x in (start, end))
    across = a.real + (b - a).real * a.imag / (a - b).imag
    hit = (a.imag * b.imag <= 0) & (across > 0) & (across < wall)
    at = (middle[ray] + inward[ray] * across / 2)[hit]
    return zip(at.real, at.imag, across[hit], strict=True)


def overhangs(piece, layers):
    """The heights at which a printer would have to start in mid-air. It can bridge a gap."""
    found = []
    for (_, _, under), (low, _, over) in pairwise(layers[:: -1 if piece.upside_down else 1]):
        for roof in shapely.get_parts(core(over - under, 0.03)):
            # A journal may stand over a part of a dowel's hole. Nothing touches that ledge.
            is_ledge = any(disc(h[:2], h.radius).covers(roof) for h in _dowel_holes(piece.part))
            if not (roof.is_empty or is_ledge or _is_bridge(roof, under)):
                found.append(f"{piece.part.name} hangs over at {low:g}")
    return found


def _is_bridge(roof, under):
    """Whether straight strands between the places where it is held cover it."""
    held = roof.buffer(0.08) & under
    has_hole = shapely.get_num_interior_rings(shapely.get_parts(roof - held.buffer(0.3))).any()
    return not has_hole and (roof - held.convex_hull.buffer(0.3)).is_empty
