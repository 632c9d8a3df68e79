import pytest

from cycloidlib.display import output


@pytest.fixture
def shown(monkeypatch):
    """The outputs that would have been displayed."""
    bundles = []
    monkeypatch.setattr(output, "display", lambda bundle, **_: bundles.append(bundle))
    return bundles


@pytest.fixture
def book_mode(monkeypatch, tmp_path):
    monkeypatch.setenv(output.FIGURE_FOLDER_VARIABLE, str(tmp_path / "_build" / "figures"))
    return tmp_path
