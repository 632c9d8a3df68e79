import matplotlib as mpl
import pytest

from cycloidlib.display import figure, table
from cycloidlib.display.output import RECORD_TYPE


def test_a_rebuilt_figure_carries_its_number_and_leaves_the_users_style_alone(shown):
    before = dict(mpl.rcParams)
    with figure("lai-fig-7", "A\n  solid.", alt="A gear") as ax:
        ax.plot([0, 1])
    image, caption = shown
    assert image["image/png"]
    assert caption["text/markdown"].endswith("**Lai, Fig. 7, rebuilt.** A solid.")
    assert caption[RECORD_TYPE]["number"] == 7
    assert dict(mpl.rcParams) == before


def test_in_the_book_a_figure_is_a_file_with_an_anchor(shown, book_mode):
    with figure("own", "Text.", alt="Alt: text") as ax:
        ax.plot([0, 1])
    assert (book_mode / "_build/figures/own.svg").exists()
    assert ":name: own" in shown[0]["text/markdown"]


def test_a_table_aligns_numbers_and_refuses_ragged_rows(shown):
    table("own", "Text.", ["a", "b"], [["x|y", "1.5"], ["z", "−2"]])
    assert "| :-- | --: |\n| x\\|y | 1.5 |" in shown[0]["text/markdown"]
    with pytest.raises(ValueError, match="each of 2 cells"):
        table("own", "Text.", ["a", "b"], [["x"]])
