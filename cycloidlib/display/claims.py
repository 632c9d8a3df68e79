"""Claims: a printed number, formula or statement, set against our own and given a verdict.

Whether it holds is computed. The chapter also states the verdict that it expects, since its prose
depends on it, and the cell fails when the two differ.
"""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from cycloidlib.display.cards import card
from cycloidlib.display.cards import verdict_badge as verdict_badge
from cycloidlib.display.cards import with_subscripts as with_subscripts
from cycloidlib.display.output import (
    RECORD_TYPE,
    asset,
    book_figure_folder,
    emit,
    myst_directive,
    require_anchor,
)

Verdict = Literal["reproduced", "close", "misprint", "convention", "corrected", "not reproduced"]
# For a formula that passes only in a second form: what the first and the second are called.
_READINGS = {
    "misprint": ("as printed it", "as intended it"),
    "convention": ("misread in this book's terms, it", "read in the source's own terms, it"),
    "corrected": ("as printed it", "corrected it"),
}


class VerdictChanged(AssertionError):
    """A claim no longer gets the verdict that its chapter was written for."""


@dataclass(frozen=True)
class Claims:
    """The claims of one publication. Each method checks one and shows its card.

    All three take the same leading arguments, and all text but ``forms`` is plain text:

    - ``name``: the claim's anchor is ``claim-<paper>-<name>``.
    - ``where``: its place in the publication, such as ``"§3.2"`` or ``"eq. 24"``.
    - ``what``: what is claimed, in a few words.
    - ``expect``: the verdict that the chapter's prose relies on. No computation can tell a
      *misprint* from a *convention* or a *corrected* result: in each, the first form fails and a
      second passes. So ``expect`` chooses among those three.
    - ``forms``: the source's form and the right one, to stand side by side. Maths goes between
      dollar signs. A number that is not reproduced gets them by itself.
    - ``note``: the reason, or the readings tried. Any verdict but *reproduced* needs one.
    - ``impact``: what a designer must do differently, in words that need no context. These lead
      the ledger.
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
        forms: tuple[str, str] | None = None,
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
        if verdict != "reproduced":
            forms = forms or (result["printed"], result["ours"])
        self._publish(name, where, what, result, verdict, expect, note, impact, forms)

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
        forms: tuple[str, str] | None = None,
    ) -> None:
        """Check a printed formula's values against those from another route.

        It is *reproduced* if ``printed`` is within ``tolerance`` of ``ours`` everywhere. If it is
        not but ``corrected`` is, it is a *misprint*, a *convention* or *corrected*.
        """
        miss, count = _largest_difference(printed, ours)
        verdict: Verdict = "reproduced" if miss <= tolerance else "not reproduced"
        check = _describe_miss(miss, tolerance, unit)
        if corrected is not None:
            corrected_miss, _ = _largest_difference(corrected, ours)
            kind = expect if expect in _READINGS else "corrected"
            first, second = _READINGS[kind]
            both = f"{first} {check}", f"{second} {_describe_miss(corrected_miss, tolerance, unit)}"
            # A convention is no fault, so the reading under which it holds comes first.
            check = "; ".join(both[::-1] if kind == "convention" else both)
            if miss > tolerance and corrected_miss <= tolerance:
                verdict = kind
        result = {
            "check": f"{check} ({count} value{'s' * (count > 1)})",
            "tolerance": f"±{tolerance:g}{unit}, {reason}",
        }
        self._publish(name, where, what, result, verdict, expect, note, impact, forms)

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
        forms: tuple[str, str] | None = None,
    ) -> None:
        """Check a statement in words. ``evidence`` gives the computed figures that decide it.

        If it fails but ``correction_holds``, it is *close*, a *misprint*, a *convention* or
        *corrected*.
        """
        verdict: Verdict = "reproduced" if holds else "not reproduced"
        if correction_holds and not holds:
            verdict = expect if expect in ("close", *_READINGS) else "corrected"
        self._publish(name, where, what, {"check": evidence}, verdict, expect, note, impact, forms)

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
        forms: tuple[str, str] | None,
    ) -> None:
        anchor = require_anchor(f"claim-{self.paper}-{name}")
        found = "; ".join(f"{key}: {text}" for key, text in result.items())
        if verdict != expect:
            raise VerdictChanged(f"{anchor} is {verdict!r}, expected {expect!r} ({found}).")
        if verdict != "reproduced" and not note:
            raise ValueError(f"{anchor} is {verdict!r}, so it needs a note that says why.")
        record: dict[str, Any] = {"kind": "claim", "paper": self.paper, "anchor": anchor}
        record |= {"where": where, "what": what, **result}
        record |= {"verdict": verdict, "note": note, "impact": impact}
        if forms is not None:
            if len(forms) != 2 or any(form.count("$") % 2 for form in forms):
                raise ValueError(f"{anchor} needs two forms, each with its dollar signs in pairs.")
            record["forms"] = [" ".join(form.split()) for form in forms]
        plain = f"[{verdict}] {where}: {what}"
        if book_figure_folder():
            raw = myst_directive("raw", "html", {}, card(record))
            source = myst_directive("container", "claim-anchor", {"name": anchor}, raw)
            emit({"text/markdown": source, "text/plain": plain})
        else:
            styled = f'<style>{asset("claims.css")}</style><div id="{anchor}">{card(record)}</div>'
            emit({"text/html": styled, "text/plain": plain, RECORD_TYPE: record})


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
