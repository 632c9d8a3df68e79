"""The whole reducer: its parts, and its play, forces, stiffness, friction and strength."""

from cycloidlib.mechanics.capacity import Rating
from cycloidlib.mechanics.forces import Balance
from cycloidlib.mechanics.margins import Margin
from cycloidlib.mechanics.materials import MATERIALS, Material
from cycloidlib.mechanics.one_disc import LoadShare, lost_motion, share_load
from cycloidlib.reducer.allowances import Allowances
from cycloidlib.reducer.cycle import LoadedCycle, efficiency_map, loaded_cycle, locking_factor
from cycloidlib.reducer.forces import balance
from cycloidlib.reducer.gearbox import Gearbox
from cycloidlib.reducer.holes import OutputErrors
from cycloidlib.reducer.inertia import Masses, masses
from cycloidlib.reducer.layout import Housing
from cycloidlib.reducer.loop import hysteresis
from cycloidlib.reducer.machine import Bearing, Duty, Friction, Machine, Measured
from cycloidlib.reducer.motors import MOTORS, Motor
from cycloidlib.reducer.parts import Circle, Part
from cycloidlib.reducer.play import Play, output_play
from cycloidlib.reducer.rating import demands, margins, rate
from cycloidlib.reducer.rv.cranks import Cranks
from cycloidlib.reducer.sizes import OutputPins, Reducer
from cycloidlib.reducer.study import OutputStudy, output_study

__all__ = [
    "MATERIALS",
    "MOTORS",
    "Allowances",
    "Balance",
    "Bearing",
    "Circle",
    "Cranks",
    "Duty",
    "Friction",
    "Gearbox",
    "Housing",
    "LoadShare",
    "LoadedCycle",
    "Machine",
    "Margin",
    "Masses",
    "Material",
    "Measured",
    "Motor",
    "OutputErrors",
    "OutputPins",
    "OutputStudy",
    "Part",
    "Play",
    "Rating",
    "Reducer",
    "balance",
    "demands",
    "efficiency_map",
    "hysteresis",
    "loaded_cycle",
    "locking_factor",
    "lost_motion",
    "margins",
    "masses",
    "output_play",
    "output_study",
    "rate",
    "share_load",
]
