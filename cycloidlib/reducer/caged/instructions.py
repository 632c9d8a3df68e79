"""What the builder and the machinist must be told about the caged gearbox."""

from collections.abc import Iterator

from cycloidlib.mechanics.rolling import Race
from cycloidlib.reducer.caged.crank import crank_ends, crank_names, tail_key
from cycloidlib.reducer.caged.plan import FLOAT, Plan
from cycloidlib.reducer.pieces import Step, Tolerance

Row = tuple[str, str, float, str]


def motor_steps(plan: Plan) -> Iterator[Step]:
    """The rim's inserts, and the motor."""
    flanged = bool(plan.motor and plan.motor.flange_thickness)
    inserts, melt = (
        ("rim insert", "rear rim insert"),
        "Melt the inserts into {}, until they are flush.",
    )
    if plan.has_rear_screws:
        yield Step("housing", inserts, melt.format("both faces of the housing's rim"), inserts[1:])
    else:
        yield Step("base", inserts[:1], melt.format("the base's rim"))
    text = melt.format("the base's outer face for the motor")
    yield Step("base", ("motor insert",), text, ("motor insert",))
    if plan.motor:
        text = "Screw the motor to the base's outer face."
        text += " The screws go in from inside, so do this now." * (not flanged)
        below = ("motor", "motor screw")
        yield Step("base", below, text, below[: 1 + flanged])


def steps(plan: Plan, cam: Race) -> Iterator[Step]:
    """It is stacked up from the motor. A step may name pieces that this gearbox does not have."""
    yield from motor_steps(plan)
    yield Step(
        "rear plate",
        ("rear crank bearing", "rear main bearing", "output pin", "rear pin screw"),
        "Press the small bearing into the rear plate by its outer ring, and the main bearing on to "
        "it by its inner ring. Push the output pins to the bottom of their seats and screw them "
        f"from below{_lock(plan)}.",
        ("rear pin screw",),
    )
    text = (
        "Press that main bearing into the base, by its outer ring. "
        + "Lay the shelf on it, in the middle. " * plan.has_loose_shelf
        + "Put two dowels in the rim, and set the housing on them with the grooves on the outside "
        "in line."
    )
    text += " Screw the base to it from below." * bool(plan.has_rear_screws)
    if plan.ring_seat:
        text += " Stand the ring pins in their holes."
    elif plan.style == "dowels":
        text += " Lay a greased dowel in each groove inside. Shorten any that stands above the rim."
    adds = ("rear plate", "shelf", "rear locating dowel", "housing", "rear rim screw", "ring pin")
    yield Step("base", adds, text, ("rear rim screw",))
    rollers = plan.style == "rollers" or plan.output_core < plan.output_diameter
    yield Step(
        "base",
        ("ring roller", "output roller", "rear washer", "spacer 1"),
        "Slide the greased rollers on to their pins. "
        * bool(rollers)
        + "Lay a washer on the small bearing, with its raised rim down, and a spacer round the "
        "output pins.",
    )
    yield from _discs(plan, cam)
    text = "Press the other main bearing into the cover, by its outer ring."
    yield Step("cover", ("front main bearing",), text)
    yield Step(
        "base",
        ("front locating dowel", "cover", "rim screw"),
        "Put two dowels in the housing's rim, set the cover on with its groove in line, and "
        "tighten its screws crosswise.",
    )
    yield Step(
        "flange",
        ("flange insert", "front crank bearing"),
        "Melt the inserts for the load into the flange's outer face. " * plan.plastic
        + "Press the other small bearing into the flange, by its outer ring.",
        ("front crank bearing",),
    )
    # With the motor's shaft inside it, the crank can be turned by the motor only.
    turn = "Turn the input" if plan.has_tail else "Run the motor slowly"
    yield Step(
        "base",
        ("flange", "front pin screw"),
        "Press the flange home over the crank and the output pins, and screw it to them"
        f"{_lock(plan)}. {turn} through one whole turn of the output: it must not bind."
        + " Then couple the crank's tail to the rotor."
        * bool(plan.motor and plan.has_tail),
    )


def _lock(plan: Plan) -> str:
    """The usual anaerobic kinds crack many plastics."""
    return ", with " + (
        "a thread lock that is safe for plastics" if plan.plastic else "thread lock"
    )


def _is_cage(cam: Race) -> bool:
    """Whether its needles run in the disc's own bore, and not in a drawn cup."""
    return (cam.name or "").startswith("K")


def _discs(plan: Plan, cam: Race) -> Iterator[Step]:
    pieces, two = crank_names(plan), bool(plan.cam_rows > 1)
    fit = f"Press its {'two bearings, side by side,' if two else 'bearing'} into"
    if _is_cage(cam):
        fit = f"Stick its {'two needle cages' if two else 'needle cage'} with grease in"
    for n in range(1, plan.discs + 1):
        disc, marks = f"disc {n}", ("one dimple", "two dimples", "three dimples")[n - 1]
        text = f"Take {disc}, which has {marks}. {fit} the middle of its bore."
        yield Step(disc, (f"eccentric bearing of {disc}",), text)
        text = f"Grease {disc} and lower it over the output pins, "
        if n == 1:
            text += (
                "with its dimple up and pointing at the groove on the housing's outside. Push the "
                f"{pieces[0]} down through the disc and the washer{on_shaft(plan)}."
            )
            adds = [disc, pieces[0]]
            if len(pieces) > 1:
                yield Step("base", tuple(adds), text)
                cams = (
                    "with the cams in line",
                    "with the cams opposite each other",
                    "with its collar down and the cams a third of a turn apart",
                )[plan.discs - 1]
                dowels = "four" if plan.joint_dowels == 4 else "two"
                text = f"Join the {pieces[1]} to the {pieces[0]} with {dowels} dowels, {cams}."
                adds = ["crank dowel", pieces[1]]
            if plan.discs < 3:
                text += " The dimple on the crank's end must point at the groove too."
        else:
            text += "with its dimples up and between the same two pins as the dimple of disc 1."
            adds = [disc]
        if n == 3:
            text = (
                "Put the narrow washer on the middle cam. Join the front crank on with two "
                f"dowels, with the three cams evenly spaced. {text}"
            )
            adds = ["middle washer", "second crank dowel", pieces[2], disc]
        adds.append(f"spacer {n + 1}")
        text += " Lay a spacer on the disc."
        if n == plan.discs:
            adds.append("front washer")
            text += " Put the last washer on the crank, with its raised rim up."
        yield Step("base", tuple(adds), text)


def on_shaft(plan: Plan) -> str:
    if not plan.motor or plan.has_tail:
        return ""
    lined_up = "flat on flat" if plan.motor.shaft_flat else "with the key in its keyway"
    return f" and on to the motor's shaft, {lined_up}"


def fits(plan: Plan, cam: Race, play: float) -> list[Tolerance]:
    """A ring that turns against its load is tight, as the bearing makers advise."""
    plates, rollers = "flange, rear plate", plan.output_core < plan.output_diameter
    rows = [
        ("base, cover", "seat of the main bearing", plan.main.outside, "J7"),
        (plates, "hub in the main bearing", plan.main.bore, "j5"),
        (plates, "seat of the shaft bearing", plan.shaft.outside, "M7"),
        (plates, "seats of the output pins", plan.output_core, "R7" if rollers else "K7"),
        ("output pins", "diameter", plan.output_core, "f7" if rollers else "h6"),
    ]
    if plan.has_loose_shelf:
        rows.append(("housing", "depth of the shelf's recess", plan.shelf, "+0.02 / 0"))
        rows.append(("shelf", "thickness", plan.shelf, "0 / −0.01"))
    if plan.style in ("dowels", "rollers"):
        tolerance = "R7" if plan.style == "rollers" else "F7"
        rows.append(("housing", "seats of the ring pins", plan.ring_core, tolerance))
    if plan.ring_seat:  # these slide over all of the pins at once
        parts = "base, cover" if plan.ring_hole_depth > plan.shelf else "cover"
        tolerance = "H7" if plan.style == "rollers" else "F7"
        rows.append((parts, "holes of the ring pins", plan.ring_core, tolerance))
    return tolerances(rows + shared_fits(plan, cam, play) + _heights(plan))


def shared_fits(plan: Plan, cam: Race, play: float) -> list[Row]:
    """Those of the crank, the rim, the motor and the load."""
    lobe, bore = "j5", "M7"
    if plan.needles:
        lobe = "h5, 58–64 HRC"
        bore = "G6, 58–64 HRC" if _is_cage(cam) else "N6 in steel, R6 in light alloy"
    rows = [
        ("flange", f"threads M{plan.load.thread:g}, depth", plan.load_depth, "+0.3 / 0"),
        ("crank", "journals", plan.shaft.bore, "h5"),
        ("crank", "cams", plan.cam.bore, lobe),
        ("washers", "bore", plan.shaft.bore, "F8"),
        ("discs", "bore", plan.cam.outside, bore),
        ("base, housing, cover", "holes of the locating dowels", plan.locator, "H7"),
    ]
    if play:
        rows.append(("eccentric bearings", "radial play, as fitted", play, "at most"))
    if plan.is_split:
        rows.append(("crank", "holes of its dowels", plan.joint_dowel, "H7"))
    if plan.motor and plan.motor.pilot_diameter:
        rows.append(("base", "seat of the motor's pilot", plan.motor.pilot_diameter, "H7"))
    if plan.motor and plan.motor.shaft_diameter:
        rows.append(("crank", "bore for the motor's shaft", plan.motor.shaft_diameter, "F7"))
    tapped = "housing, from both faces" if plan.has_rear_screws else "base"
    rows += [
        (tapped, f"rim's threads M{plan.bolt.thread:g}, depth", plan.bolt_depth, "+0.3 / 0"),
        ("flange", "outside, which centres the load", plan.spigot, "h7"),
        ("cover", "outside, which centres the gearbox", 2 * plan.outer_radius, "h7"),
    ]
    if plan.has_tail:
        tail = plan.motor_face - crank_ends(plan)[0]
        hub = "keyed" if tail_key(plan) else "clamping"
        rows.append(("crank", f"tail beyond the base, for a {hub} hub", tail, "±0.2"))
    if key := tail_key(plan):
        rows.append(
            ("crank", f"keyway in the tail, {key[1]:g} deep and {key[2]:g} long", key[0], "N9")
        )
    return rows


def tolerances(rows: list[Row]) -> list[Tolerance]:
    return [Tolerance(part, feature, round(float(size), 3), x) for part, feature, size, x in rows]


def _heights(plan: Plan) -> list[Row]:
    """The main bearings are drawn with no end play, and their own must take up the errors.

    The errors along the crank add up to less than its float.
    """
    plates, over_lobes = "flange, rear plate", plan.stack - plan.gap - 2 * plan.collar
    washer = (plan.stack - over_lobes - FLOAT) / 2 + plan.recess
    return [
        ("base", "depth of the main bearing's seat", plan.main.width, "+0.02 / 0"),
        ("discs", "thickness", plan.thickness, "0 / −0.03"),
        ("spacers", "thickness", plan.shim, "0 / −0.02"),
        ("housing", "height", plan.shelf + plan.stack, "±0.01"),
        ("cover", "shelf under the bearing", plan.shelf, "±0.01"),
        (plates, "inner face to shoulder", plan.shelf + plan.main.width, "±0.01"),
        (plates, "depth of the output pins' seats", plan.output_seat, "±0.01"),
        ("output pins", "length", plan.output_length, "±0.01"),
        (plates, "depth of the crank bearing's seat", plan.recess + plan.shaft.width, "±0.02"),
        ("crank", "length over the cams", over_lobes, "±0.05"),
        ("washers", "thickness over the rim", washer, "±0.02"),
    ]
