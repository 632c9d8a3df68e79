from collections import Counter
from pathlib import Path

import pytest

from ledger import ledger_section, records, with_current_score

ROOT = Path(__file__).parents[2]
RECORDS = records(ROOT)
PRINTED = {"chen": (16, 1), "litvin": (22, 1), "lai": (21, 3), "clearance": (0, 2)}


@pytest.mark.parametrize("paper", PRINTED)
def test_every_printed_figure_and_table_has_its_place_and_its_row(paper):
    figures, tables = PRINTED[paper]
    wanted = [f"{paper}-fig-{n + 1}" for n in range(figures)]
    wanted += [f"{paper}-table-{n + 1}" for n in range(tables)]
    own = [record for record in RECORDS if record.get("paper") == paper]
    assert sorted(record["anchor"] for record in own if "number" in record) == sorted(wanted)
    page = ledger_section(ROOT, paper)
    assert all(f"(#{record['anchor']})" in page for record in own)


def test_anchors_are_unique():
    counts = Counter(record["anchor"] for record in RECORDS)
    assert [anchor for anchor, count in counts.items() if count > 1] == []


def test_the_readme_gives_the_current_score():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert ledger_section(ROOT, "score") in readme, "make refresh"
    assert with_current_score(ROOT) == readme
