import gc
from functools import cache

import pytest

from cycloidlib.reducer import rate


@pytest.fixture(scope="session", autouse=True)
def each_design_is_rated_once():
    """Hundreds of tests check the same few designs. Those of `rate` itself call it directly."""

    @cache
    def remembered(machine, angles, guess, peak):
        return rate(machine, angles, guess=guess, peak=peak)

    def once(machine, angles=None, *, guess=None, peak=False):
        return remembered(machine, angles, guess, peak)

    with pytest.MonkeyPatch.context() as patch:
        for module in ("review.checks", "review.as_made", "synthesis.sizing"):
            patch.setattr(f"cycloidlib.design.{module}.rate", once)
        yield


def pytest_collection_finish():
    gc.freeze()  # or every full collection would walk through all the imported libraries
