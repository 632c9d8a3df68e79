"""What each scene must show, by the package's numpy geometry. That shares no code with the scenes.

An oracle has its scene's name, and takes the frame and the controls' values.
"""

from scene_oracles import (
    chen,
    clearance,
    design,
    lai,
    litvin,
    load_path,
    pumps,
    reducer,
    stages,
    start,
)

_PARTS = (start, chen, litvin, lai, clearance, reducer, load_path, pumps, design, stages)


def oracle_of(anchor):
    name = anchor.replace("-", "_")
    [oracle] = [getattr(part, name) for part in _PARTS if hasattr(part, name)]
    return oracle
