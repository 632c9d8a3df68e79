"""Put ipywidgets controls on a function that prints, with a still for where no Python runs."""

import inspect
import io
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Any

from cycloidlib.display.output import book_figure_folder, emit, widget_view
from cycloidlib.geometry.errors import DesignError

Printer = Callable[..., object]


def interact(**controls: Any) -> Callable[[Printer], Printer]:
    """A decorator, as ``ipywidgets.interact`` is, for a function that prints its results.

    A range gives a slider and a list gives a menu. Each control starts at its argument's default,
    and a slider's range grows to hold that. The book's pages, which run no Python, show what the
    function prints for those defaults. A design that is refused shows its reason.

    :param controls: for each argument, ``(low, high)``, ``(low, high, step)`` or a list.
    """

    def decorate(function: Printer) -> Printer:
        arguments = inspect.signature(function).parameters
        starts = {name: arguments[name].default for name in controls}
        still = _printed(function, starts)
        bundle = {"text/markdown": f"```text\n{still}```", "text/plain": still}
        if book_figure_folder():
            print(still, end="")
        else:
            emit(bundle | widget_view(_panel(function, controls, starts, still)))
        return function

    return decorate


def _printed(function: Printer, values: dict[str, Any]) -> str:
    with redirect_stdout(io.StringIO()) as text:
        try:
            function(**values)
        except DesignError as refusal:
            print(refusal)
    return text.getvalue()


def _panel(function: Printer, controls: dict[str, Any], starts: dict[str, Any], still: str) -> Any:
    import ipywidgets

    widgets = {name: _control(name, controls[name], start) for name, start in starts.items()}
    # Its text is set, and not captured as it is printed, so that a run without a page stays quiet.
    result = ipywidgets.Output(outputs=_stream(still))

    def update(_change: object) -> None:
        values = {name: each.value for name, each in widgets.items()}
        result.outputs = _stream(_printed(function, values))

    for each in widgets.values():
        each.observe(update, "value")
    return ipywidgets.VBox([*widgets.values(), result])


def _control(name: str, given: Any, start: Any) -> Any:
    import ipywidgets

    look = {"value": start, "description": name, "style": {"description_width": "10em"}}
    look["layout"] = {"width": "28em"}
    if isinstance(given, list):
        return ipywidgets.Dropdown(options=list(dict.fromkeys([*given, start])), **look)
    low, high, *step = given
    is_whole = all(isinstance(each, int) for each in (*given, start))
    look |= {"min": min(low, start), "max": max(high, start), "continuous_update": False}
    if is_whole:
        return ipywidgets.IntSlider(step=step[0] if step else 1, **look)
    return ipywidgets.FloatSlider(step=step[0] if step else 0.1, readout_format=".4g", **look)


def _stream(text: str) -> tuple[dict[str, str]]:
    return ({"output_type": "stream", "name": "stdout", "text": text},)
