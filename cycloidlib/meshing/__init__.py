"""Real drives: errors of making and assembly, clearance, load sharing and tolerance studies."""

from cycloidlib.meshing.factors import Band, Errors
from cycloidlib.meshing.gaps import Clearance, Contacts, clearance
from cycloidlib.meshing.load import LoadShare, lost_motion, share_load
from cycloidlib.meshing.modification import with_radial_clearance
from cycloidlib.meshing.outline import as_made_spaces
from cycloidlib.meshing.springs import HertzContact, LinearSprings, TorsionSprings
from cycloidlib.meshing.study import Estimate, Study, rank_tolerances, tolerance_study
from cycloidlib.meshing.transmission import TransmissionError, transmission_error

__all__ = [
    "Band",
    "Clearance",
    "Contacts",
    "Errors",
    "Estimate",
    "HertzContact",
    "LinearSprings",
    "LoadShare",
    "Study",
    "TorsionSprings",
    "TransmissionError",
    "as_made_spaces",
    "clearance",
    "lost_motion",
    "rank_tolerances",
    "share_load",
    "tolerance_study",
    "transmission_error",
    "with_radial_clearance",
]
