"""The notebook widget. It turns the browser's messages into sketches, and shows their results."""

from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import anywidget
import traitlets
from gmpy2 import mpq

from exactcake.api.allocate import allocate
from exactcake.api.assess import assess
from exactcake.display.notation import printable
from exactcake.model.errors import ExactCakeError, InputError, collecting_notes
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.plot.web.arrangements import arrangement_for
from exactcake.plot.web.editing import Sketch
from exactcake.plot.web.markup import StagePoint, static
from exactcake.plot.web.stops import separation_label, separations_for
from exactcake.plot.web.views import View, view_html
from exactcake.results.allocation import Allocation
from exactcake.results.assessment import Assessment

# A moved cut should be judged at once, so a longer search is left undecided.
_SEARCH_SECONDS = 2
# The short verdict leaves these properties to the table.
_MINOR = ("connected", "exactly-separated")


class _Superseded(BaseException):
    """A newer request has come. Like Ctrl-C, this must get past the solvers' own handlers."""


class Explorer(anywidget.AnyWidget):  # type: ignore[misc]
    """The widget that `explore` returns. One thread computes, so the notebook stays free."""

    _esm = static("widget.js")
    _css = static("style.css") + static("widget.css")
    # The browser reads these, and writes none.
    _controls = traitlets.Dict().tag(sync=True)
    _dots = traitlets.Dict().tag(sync=True)  # Each dot has its segment's part of the length.
    _picture = traitlets.Unicode().tag(sync=True)
    _status = traitlets.Unicode().tag(sync=True)
    _refusal = traitlets.Unicode().tag(sync=True)
    _answered = traitlets.Int().tag(sync=True)  # This counts the browser's messages.

    def __init__(self, instance: Instance, rule: str, rules: list[str]) -> None:
        super().__init__()
        self._rules = rules
        # A cake has room for the widest gaps, but not for a pin or a closed stretch that wraps.
        may_wrap = instance.constraints.pin or instance.constraints.closed
        self._separations = separations_for(instance.replace(shape=None if may_wrap else "cake"))
        self._labels = [separation_label(s, instance.axis) for s in self._separations]
        self._worker = ThreadPoolExecutor(max_workers=1)
        self._pending: Future[View] = Future()
        self._shown: View | None = None
        self._sketch = Sketch.of(instance, rule)
        self._history: list[Sketch] = []
        # A gesture is one key, one choice or one whole drag, and is undone as a whole.
        self._before_gesture = self._sketch
        self._picture = view_html(View(self._sketch, None, "it is being computed"))
        self._request(self._sketch)
        self.on_msg(self._receive)

    @property
    def instance(self) -> Instance:
        """The instance as it now stands."""
        return self._sketch.instance

    @property
    def allocation(self) -> Allocation | None:
        """The rule's allocation, for which this waits. None if it has none, or a cut was moved."""
        result = self._pending.result().result
        return result if isinstance(result, Allocation) else None

    @property
    def assessment(self) -> Assessment | None:
        """The verdict on the plan if a cut was moved, for which this waits; otherwise None."""
        result = self._pending.result().result
        return result if isinstance(result, Assessment) else None

    def close(self) -> None:
        """Close the widget, and give up any work that is under way."""
        if hasattr(self, "_sketch"):
            self._sketch = replace(self._sketch)
            self._worker.shutdown(wait=False, cancel_futures=True)
        super().close()

    def _receive(self, _widget: object, message: dict[str, Any], _buffers: object) -> None:
        try:
            if "undo" in message:
                self._undo()
            else:
                self._change(message)
            self._refusal = ""
        except InputError as error:
            self._refusal = f"That cannot be done: {error}"
        finally:
            self._answered += 1

    def _undo(self) -> None:
        if not self._history:
            raise InputError("there is nothing to undo")
        self._request(self._history.pop())

    def _change(self, message: dict[str, Any]) -> None:
        """Apply a message, which starts a gesture unless it `continues` one."""
        if not message.get("continues"):
            self._before_gesture = self._sketch
        if "handle" in message:
            sketch = self._moved(message)
        else:
            separation = self._separations[message["stop"]]
            sketch = self._sketch.with_setting(separation, message["shape"], message["rule"])
        if sketch == self._sketch:
            return
        if self._sketch is self._before_gesture:
            self._history.append(self._sketch)
        self._request(sketch)

    def _moved(self, message: dict[str, Any]) -> Sketch:
        """Apply a drag, which has a `spot`, or an arrow key, which has `steps`."""
        sketch = self._sketch
        kind, *numbers = message["handle"].split()
        agent, part = map(int, numbers)
        steps = message.get("steps", 0)
        arrangement = arrangement_for(sketch.instance.setting, len(sketch.tops))
        pointer = None if steps else arrangement.locate(agent, StagePoint(*message["spot"]))
        if kind == "density":
            height = sketch.height(agent, part) if pointer is None else mpq(pointer[1])
            return sketch.with_height(agent, part, height, steps)
        first_plan = sketch.first_plan or self._pieces_shown()
        plan = sketch.plan or first_plan
        position = plan[agent][part] if pointer is None else mpq(pointer[0])
        side: int | None = part
        before = self._before_gesture.plan or first_plan
        if pointer is not None and before[agent].start == before[agent].end:
            # One square hides the other, so the drag's direction chooses between them.
            plan = before
            side = None
        planned = replace(sketch, plan=plan, first_plan=first_plan)
        return planned.with_cut(agent, side, position, steps)

    def _pieces_shown(self) -> tuple[Piece, ...]:
        """Return the pieces that the user sees, even if a rule is working on newer ones."""
        shown = self._shown
        shape = self.instance.shape
        if shown is None or shown.pieces is None or shown.sketch.instance.shape != shape:
            raise InputError(f"the {shape} has no pieces yet, so no cut was moved")
        return shown.pieces

    def _request(self, sketch: Sketch) -> None:
        """Make this the current sketch. Older work is dropped, or stops at its next report."""
        self._sketch = sketch
        self._controls = {
            "separations": self._labels,
            "stop": self._separations.index(sketch.instance.separation),
            "rules": self._rules,
            "rule": sketch.rule,
            "shape": sketch.instance.shape,
            "agents": [printable(name) for name in sketch.instance.names],
        }
        self._dots = {
            f"density {agent} {segment}": float(length / sketch.instance.setting.length)
            for agent, segment, length in sketch.open_segments()
        }
        self._status = "Working"
        self._pending.cancel()
        self._pending = self._worker.submit(self._show, sketch)

    def _show(self, sketch: Sketch) -> View:
        with collecting_notes() as notes:
            try:
                view = View(sketch, self._solve(sketch))
            except ExactCakeError as error:
                view = View(sketch, None, str(error))
        self._shown = view
        self._picture = view_html(view)
        if sketch is self._sketch:
            self._status = " ".join([*_verdict(view), *notes])
        return view

    def _solve(self, sketch: Sketch) -> Allocation | Assessment:
        def report(status: str) -> None:
            if sketch is not self._sketch:
                raise _Superseded
            self._status = f"Working: {status}"

        if sketch.plan is None:
            return allocate(sketch.instance, sketch.rule, progress=report)
        return assess(sketch.instance, sketch.plan, time_limit=_SEARCH_SECONDS, progress=report)


def _verdict(view: View) -> Iterator[str]:
    """Yield short sentences that judge a moved cut, or that say why there is no result."""
    if view.result is None:
        yield f"No allocation: {view.refusal}"
    if isinstance(view.result, Assessment):
        properties = view.result.properties
        for word, holds in [("Fails", False), ("Undecided", None), ("Holds", True)]:
            names = [
                name for name in properties if properties[name] is holds and name not in _MINOR
            ]
            if names:
                yield f"{word}: {', '.join(names)}."
