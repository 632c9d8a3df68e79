"""The solver serves every kind of machine."""

import ast
from pathlib import Path

import pytest

from cycloidlib.mechanics import settling, solver


@pytest.mark.parametrize("module", [solver, settling])
def test_the_solver_knows_no_machine(module):
    tree = ast.parse(Path(module.__file__).read_text(encoding="utf-8"))
    used = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    assert {name.removeprefix("cycloidlib.") for name in used if "cycloidlib" in name} <= {
        "geometry.errors",
        "geometry.plane",
        "mechanics.solver",
    }
