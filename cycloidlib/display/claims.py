"""Claims: a printed number, formula or statement, set against our own and given a verdict.

The verdict is computed. The chapter also states the verdict that it expects, since its prose
depends on it, and the cell fails when the two differ.
"""

import html
import math
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from cycloidlib.display.output import (
    RECORD_TYPE,
    asset,
    book_figure_folder,
    emit,
    myst_directive,
    require_anchor,
)

Verdict = Literal["reproduced", "close", "corrected", "not reproduced"]


class VerdictChanged(AssertionError):
    """A claim no longer gets the verdict that its chapter was written for."""


@dataclass(frozen=True)
class Claims:
    """The claims of one publication. Each method checks one and shows its card.

    All three take the same leading arguments, and all text is plain text:

    - ``name``: the claim's anchor is ``claim-<paper>-<name>``.
    - ``where``: its place in the publication, such as ``"§3.2"`` or ``"eq. 24"``.
    - ``what``: what is claimed, in a few words.
    - ``expect``: the verdict that the chapter's prose relies on.
    - ``note``: the correction, or the readings tried. Any verdict but *reproduced* needs one.
    - ``impact``: what a designer must do differently. These claims lead the ledger.
    """

    paper: str

    def number(
        self,
        name: str,
        where: str,
        what: str,
        *,
        printed: str,
        ours: float,
        unit: str = "",
        close_within: float = 0.0,
        reason: str = "",
        expect: Verdict = "reproduced",
        note: str = "",
        impact: str = "",
    ) -> None:
        """Check a printed number, given as text so that its last digit sets the tolerance.

        It is *reproduced* within half a unit of that digit, and *close* within ``close_within``,
        which needs a ``reason``.
        """
        if close_within and not reason:
            raise ValueError(f"Claim {name} needs a reason for its tolerance of {close_within:g}.")
        value = Decimal(printed.replace("−", "-"))
        decimals = -int(value.as_tuple().exponent)
        rounding = 0.5 * 10.0**-decimals
        miss = abs(float(ours) - float(value))
        verdict: Verdict = "not reproduced"
        tolerance = f"±{rounding:g}{unit}, the rounding of the printed value"
        if miss <= rounding * (1 + 1e-9):
            verdict = "reproduced"
        elif close_within:
            verdict = "close" if miss <= close_within else verdict
            tolerance = f"±{close_within:g}{unit}, {reason}"
        shown = f"{ours:z.{max(decimals, 0) + 2}f}".replace("-", "−")
        result = {"printed": printed + unit, "ours": shown + unit, "tolerance": tolerance}
        self._publish(name, where, what, result, verdict, expect, note, impact)

    def formula(
        self,
        name: str,
        where: str,
        what: str,
        *,
        printed: ArrayLike,
        ours: ArrayLike,
        corrected: ArrayLike | None = None,
        unit: str = "",
        tolerance: float = 1e-9,
        reason: str = "floating-point error",
        expect: Verdict = "reproduced",
        note: str = "",
        impact: str = "",
    ) -> None:
        """Check a printed formula's values against those from another route.

        It is *reproduced* if ``printed`` is within ``tolerance`` of ``ours`` everywhere, and
        *corrected* if it is not but ``corrected`` is.
        """
        miss, count = _largest_difference(printed, ours)
        verdict: Verdict = "reproduced" if miss <= tolerance else "not reproduced"
        values = f"{count} value{'s' * (count > 1)}"
        result = {"printed": f"{_describe_miss(miss, tolerance, unit)} ({values})", "ours": ""}
        if corrected is not None:
            corrected_miss, _ = _largest_difference(corrected, ours)
            result["ours"] = f"the correction {_describe_miss(corrected_miss, tolerance, unit)}"
            if miss > tolerance and corrected_miss <= tolerance:
                verdict = "corrected"
        result["tolerance"] = f"±{tolerance:g}{unit}, {reason}"
        self._publish(name, where, what, result, verdict, expect, note, impact)

    def statement(
        self,
        name: str,
        where: str,
        what: str,
        *,
        holds: bool | np.bool_,
        evidence: str,
        correction_holds: bool | np.bool_ = False,
        expect: Verdict = "reproduced",
        note: str = "",
        impact: str = "",
    ) -> None:
        """Check a statement in words. ``evidence`` gives the computed figures that decide it."""
        verdict: Verdict = "corrected" if correction_holds else "not reproduced"
        result = {"printed": "", "ours": evidence, "tolerance": ""}
        self._publish(
            name, where, what, result, "reproduced" if holds else verdict, expect, note, impact
        )

    def _publish(
        self,
        name: str,
        where: str,
        what: str,
        result: dict[str, str],
        verdict: Verdict,
        expect: Verdict,
        note: str,
        impact: str,
    ) -> None:
        anchor = require_anchor(f"claim-{self.paper}-{name}")
        found = "; ".join(f"{key}: {text}" for key, text in result.items() if text)
        if verdict != expect:
            raise VerdictChanged(f"{anchor} is {verdict!r}, expected {expect!r} ({found}).")
        if verdict != "reproduced" and not note:
            raise ValueError(f"{anchor} is {verdict!r}, so it needs a note that says why.")
        record = {"kind": "claim", "paper": self.paper, "anchor": anchor, "where": where}
        record |= {"what": what, **result, "verdict": verdict, "note": note, "impact": impact}
        plain = f"[{verdict}] {where}: {what}"
        if book_figure_folder():
            card = myst_directive("raw", "html", {}, _card(record))
            source = myst_directive("container", "claim-anchor", {"name": anchor}, card)
            emit({"text/markdown": source, "text/plain": plain})
        else:
            card = f'<style>{asset("claims.css")}</style><div id="{anchor}">{_card(record)}</div>'
            emit({"text/html": card, "text/plain": plain, RECORD_TYPE: record})


def verdict_badge(verdict: str) -> str:
    """The HTML label of a verdict."""
    return f'<span class="verdict verdict-{verdict.replace(" ", "-")}">{verdict}</span>'


def with_subscripts(markup: str) -> str:
    """Set a symbol such as ``D_N`` with its subscript, and leave names like ``pin_radius``."""
    return re.sub(r"(?<![a-z])(\w′?)\\?_([A-Za-z])(?![a-z])", r"\1<sub>\2</sub>", markup)


def _card(record: dict[str, str]) -> str:
    text = {key: with_subscripts(html.escape(value)) for key, value in record.items()}
    facts = "".join(
        f"<span><i>{key}:</i> {text[key]}</span> "
        for key in ("printed", "ours", "tolerance")
        if text[key]
    )
    note = f"<div>{text['note']}</div>" if text["note"] else ""
    impact = f"<div><b>For a designer:</b> {text['impact']}</div>" if text["impact"] else ""
    return (
        f'<div class="claim claim-{text["verdict"].replace(" ", "-")}">'
        f"<div>{verdict_badge(text['verdict'])} <b>{text['where']}:</b> {text['what']}</div>"
        f'<div class="claim-facts">{facts}</div>{note}{impact}</div>'
    )


def _largest_difference(values: ArrayLike, reference: ArrayLike) -> tuple[float, int]:
    first, second = np.asarray(values), np.asarray(reference)
    if first.shape != second.shape and first.ndim and second.ndim:
        raise ValueError(f"Cannot compare values of shapes {first.shape} and {second.shape}.")
    difference = np.abs(first - second)
    if not difference.size:
        raise ValueError("A claim needs at least one value to compare.")
    return float(np.where(np.isnan(difference), np.inf, difference).max()), difference.size


def _describe_miss(miss: float, tolerance: float, unit: str) -> str:
    # Rounding noise differs between machines, so a pass shows no digits of it.
    if miss <= tolerance:
        return "agrees"
    return f"is off by up to {miss:.3g}{unit}" if math.isfinite(miss) else "has no finite value"
