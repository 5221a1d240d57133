"""The notebook widget. It turns the browser's messages into sketches, and shows their results."""

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import anywidget
import traitlets
from gmpy2 import mpq

from exactcake.api.allocate import allocate
from exactcake.api.assess import assess
from exactcake.model.errors import ExactCakeError, InputError, collecting_notes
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


class _Superseded(BaseException):
    """A newer request has come. Like Ctrl-C, this must get past the solvers' own handlers."""


class Explorer(anywidget.AnyWidget):  # type: ignore[misc]
    """The widget that `explore` returns. One thread computes, so the notebook stays free."""

    _esm = static("widget.js")
    _css = static("style.css")
    # The browser reads these three, and writes none.
    _controls = traitlets.Dict().tag(sync=True)
    _picture = traitlets.Unicode().tag(sync=True)
    _status = traitlets.Unicode().tag(sync=True)

    def __init__(self, instance: Instance, rule: str, rules: list[str]) -> None:
        super().__init__()
        self._rules = rules
        as_cake = instance.replace(shape="cake")  # A cake has room for the widest gaps.
        self._separations = separations_for(as_cake)
        self._labels = [separation_label(s, instance.axis) for s in self._separations]
        self._worker = ThreadPoolExecutor(max_workers=1)
        self._pending: Future[View] = Future()
        self._shown: View | None = None
        self._sketch = Sketch.of(instance, rule)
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
            if "handle" in message:
                sketch = self._moved(message)
            else:
                separation = self._separations[message["stop"]]
                sketch = self._sketch.with_setting(separation, message["shape"], message["rule"])
        except InputError as error:
            self._status = f"That cannot be done: {error}"
        else:
            if sketch is not None:
                self._request(sketch)

    def _moved(self, message: dict[str, Any]) -> Sketch | None:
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
        plan = sketch.plan
        if plan is None and self._shown is not None and self._shown.sketch is sketch:
            plan = self._shown.pieces
        if plan is None:  # The cut belongs to a picture that is about to be replaced.
            return None
        position = plan[agent][part] if pointer is None else mpq(pointer[0])
        return replace(sketch, plan=plan).with_cut(agent, part, position, steps)

    def _request(self, sketch: Sketch) -> None:
        """Make this the current sketch. Older work is dropped, or stops at its next report."""
        self._sketch = sketch
        self._controls = {
            "separations": self._labels,
            "stop": self._separations.index(sketch.instance.separation),
            "rules": self._rules,
            "rule": sketch.rule,
            "shape": sketch.instance.shape,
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
            self._status = " ".join(notes)
        return view

    def _solve(self, sketch: Sketch) -> Allocation | Assessment:
        def report(status: str) -> None:
            if sketch is not self._sketch:
                raise _Superseded
            self._status = f"Working: {status}"

        if sketch.plan is None:
            return allocate(sketch.instance, sketch.rule, progress=report)
        return assess(sketch.instance, sketch.plan, time_limit=_SEARCH_SECONDS, progress=report)
