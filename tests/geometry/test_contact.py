import numpy as np
import pytest

from cycloidlib import Drive
from cycloidlib.geometry.contact import (
    contact_angle,
    contact_line,
    contact_points,
    max_contact_angle,
)
from designs import Edge, random_drive


@pytest.mark.parametrize("seed", range(8))
def test_contacts_lie_on_both_parts(seed):
    drive = random_drive(seed)
    edge = Edge(drive.outline(1e-4))
    points = contact_points(drive, 0.37)
    assert abs(len(points) - 2 * drive.contact_ratio) < 1 + 1e-9
    assert edge.distance(drive.pose(0.37).undo(points)) == pytest.approx(0, abs=1e-4)
    to_pins = np.linalg.norm(points[:, None] - drive.pin_centres, axis=-1).min(axis=1)
    assert to_pins == pytest.approx(drive.pin_radius)


@pytest.mark.parametrize("seed", range(8))
def test_the_contact_line_runs_over_the_flank_and_the_pin(seed):
    drive = random_drive(seed)
    fixed, on_pin = (contact_line(drive, frame, 30) @ [1, 1j] for frame in ("fixed", "pin"))
    assert np.abs(on_pin - 1j * drive.pin_circle_radius) == pytest.approx(drive.pin_radius)
    pin_turn = np.unwrap(np.angle(fixed / on_pin))
    on_disc = (fixed - 1j * drive.eccentricity) * np.exp(-1j * pin_turn * drive.pins / drive.lobes)
    assert sorted(np.abs(on_disc[[0, -1]])) == pytest.approx([drive.root_radius, drive.tip_radius])
    assert np.ptp(pin_turn) * drive.pins / (2 * np.pi) == pytest.approx(drive.contact_ratio)


def test_contact_angle_and_its_derivatives():
    drive, angle = Drive(12, 11, 90, 7, 4), np.linspace(0, np.pi, 4001)
    x, y = (contact_line(drive, "pin", 4001) - [0, 90]).T
    theta = [contact_angle(drive.curtate_ratio, angle, order) for order in range(3)]
    assert theta[0] == pytest.approx(np.arctan2(y, x))
    for order in (1, 2):
        differenced = np.gradient(theta[order - 1], angle, edge_order=2)
        assert theta[order] == pytest.approx(differenced, abs=1e-4)
    assert max_contact_angle(drive.curtate_ratio) == pytest.approx(theta[0].max(), abs=1e-6)
