"""The part of a chapter that its parameters can reach, with all that this part needs."""

import dis
from types import CodeType


def from_parameters_on(cells):
    """The cell of parameters and all after it, and those earlier ones that define their names."""
    code = [cell for cell in cells if cell.cell_type == "code"]
    first = next(n for n, x in enumerate(code) if "parameters" in x.metadata.get("tags", []))
    kept, wanted = [], set()
    for n, cell in reversed(list(enumerate(code))):
        defined, used = _names(compile(cell.source, "cell", "exec"))
        if n >= first or defined & wanted:
            kept.append(cell)
            wanted = wanted - defined | used
    return kept[::-1]


def _names(program):
    """Those that a cell defines, and those that it takes from earlier cells."""
    defined, used = set(), set()
    for step in dis.get_instructions(program):
        if step.opname in ("STORE_NAME", "STORE_GLOBAL"):
            defined.add(step.argval)
        elif step.opname in ("LOAD_NAME", "LOAD_GLOBAL") and step.argval not in defined:
            used.add(step.argval)
        elif isinstance(step.argval, CodeType):
            used |= _names(step.argval)[1] - defined
    return defined, used
