"""Compile the ledger from the outputs stored in the chapters, which nbval keeps true."""

import json
import re
from collections import Counter
from pathlib import Path
from typing import Any, get_args

import yaml

from cycloidlib.display.cards import card, verdict_badge, with_subscripts
from cycloidlib.display.claims import Verdict
from cycloidlib.display.output import RECORD_TYPE

Record = dict[str, Any]
PAPERS = {
    "chen": "Chen and others",
    "litvin": "Litvin and Feng",
    "lai": "Lai and Lyu",
    "clearance": "The clearance article",
}
VERDICTS: tuple[str, ...] = get_args(Verdict)
CAVEAT = (
    "We worked from machine-extracted text, without the pictures. So a misprint may belong "
    "to the extraction and not to the authors, and figures are rebuilt, not matched."
)


def chapters(root: Path) -> list[Path]:
    """The book's notebooks, in reading order."""
    contents = yaml.safe_load((root / "_toc.yml").read_text(encoding="utf-8"))
    files = [contents["root"]]
    files += [
        entry["file"]
        for part in contents.get("parts", [])
        for entry in part["chapters"]
    ]
    return [path for file in files if (path := root / f"{file}.ipynb").exists()]


def records(root: Path) -> list[Record]:
    """Every claim, figure and table in the book."""
    return [
        output["data"][RECORD_TYPE]
        for chapter in chapters(root)
        for cell in json.loads(chapter.read_text(encoding="utf-8"))["cells"]
        for output in cell.get("outputs", [])
        if RECORD_TYPE in output.get("data", {})
    ]


def ledger_section(root: Path, name: str) -> str:
    """Markdown for the ``score``, the ``corrections``, or one paper."""
    found = [record for record in records(root) if "paper" in record]
    if name == "score":
        return _score(found)
    if name == "corrections":
        return "\n".join(map(_correction, filter(lambda r: r.get("impact"), found)))
    own = [record for record in found if record["paper"] == name]
    claims = [record for record in own if record["kind"] == "claim"]
    held = [claim for claim in claims if claim["verdict"] == "reproduced"]
    rebuilt = sorted(
        (r for r in own if "number" in r), key=lambda r: (r["kind"], r["number"])
    )
    return "\n\n".join(
        [
            _table(["Verdict", "Claim"], [*map(_claim_row, held)]),
            *(card(claim, _title(claim)) for claim in claims if claim not in held),
            _table(["Verdict", "Figure or table"], [*map(_rebuilt_row, rebuilt)]),
        ]
    )


def with_current_score(root: Path) -> str:
    """The README's text, with the score between its two markers brought up to date."""
    readme = (root / "README.md").read_text(encoding="utf-8")
    score = f"\n{ledger_section(root, 'score')}\n"
    between = r"(?<=<!-- score -->).*(?=<!-- /score -->)"
    return re.sub(between, lambda _: score, readme, flags=re.DOTALL)


def _score(found: list[Record]) -> str:
    tally = Counter((r["paper"], r.get("verdict", r["kind"])) for r in found)
    names = {"figure": "Figures rebuilt", "table": "Tables rebuilt"}
    names |= {verdict: verdict.capitalize() for verdict in VERDICTS}
    rows = []
    for key, name in names.items():
        counts = [tally[paper, key] for paper in PAPERS]
        rows.append([name, *map(str, counts), f"**{sum(counts)}**"])
    header = ["Result", "Chen", "Litvin", "Lai", "Article", "All"]
    return f"{_table(header, rows, align='--:')}\n\n{CAVEAT}"


def _correction(claim: Record) -> str:
    place = f"{PAPERS[claim['paper']]}, {_plain(claim['where'])}"
    source = f"[{place}](#{claim['anchor']})"
    return f"- {_plain(claim['impact'])} <small>{source}</small>"


def _title(claim: Record) -> str:
    """The place is left as text, so that the numbers of equations can lead to them."""
    check = f"[See the check](#{claim['anchor']})."
    return f"**{_plain(claim['where'])}:** {_plain(claim['what'])} {check}"


def _claim_row(claim: Record) -> list[str]:
    facts = [
        f"*{key}:* {_plain(claim[key])}"
        for key in ("printed", "ours", "check")
        if key in claim
    ]
    detail = "; ".join(facts) + (f". {_plain(claim['note'])}" if claim["note"] else "")
    return [
        verdict_badge(claim["verdict"]),
        f"{_title(claim)}<br><small>{detail}</small>",
    ]


def _rebuilt_row(record: Record) -> list[str]:
    name = f"{'Fig.' if record['kind'] == 'figure' else 'Table'} {record['number']}"
    sentences = re.split(r"(?<=\.)(?<![Ee]q\.)(?<!Fig\.) (?=[A-Z(])", record["caption"])
    summary = sentences[0].replace("|", r"\|")
    return [verdict_badge("rebuilt"), f"[{name}](#{record['anchor']}) {summary}"]


def _table(header: list[str], rows: list[list[str]], align: str = ":--") -> str:
    rule = [":--", *[align] * (len(header) - 1)]
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, rule, *rows])


def _plain(text: str) -> str:
    """Keep plain text from being read as Markdown."""
    return with_subscripts(re.sub(r"([\\`*_\[\]<>|$&{}])", r"\\\1", text))
