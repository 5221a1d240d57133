"""`prove`: decide whether a protocol has some properties for all valuations."""

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

from exactcake.api.functions import find_protocol
from exactcake.api.properties import Required, as_properties
from exactcake.checker.checks.fairness import FAMILIES, OF_ITEMS, ordinal_parts
from exactcake.experiments.proving.counterexamples import Counterexample, simplified
from exactcake.experiments.proving.runs import ProtocolRunner
from exactcake.experiments.proving.samples import Theorem, first_sample
from exactcake.experiments.proving.search import Batch, Branch, explore, silenced
from exactcake.experiments.proving.solver import declarations, require_z3
from exactcake.experiments.workers import Pool, as_workers, pool_of
from exactcake.io.files import PathLike, require_writable, write_atomically
from exactcake.io.saving import require_json_path
from exactcake.io.saving import save as save_instance
from exactcake.model import limits
from exactcake.model.axis import as_separation
from exactcake.model.errors import TimeLimitError, UsageError, note, option
from exactcake.model.progress import Progress, Status, watch
from exactcake.model.rational import ONE, ZERO, Number, count
from exactcake.model.setting import Setting, as_shape
from exactcake.queries.named import AGENTS
from exactcake.results.assessment import ALLOWED, PARETO_OPTIMAL, PROPERTIES
from exactcake.results.verdicts import PROVED, REFUTED, UNDECIDED, Verdict

_UNPROVABLE = (PARETO_OPTIMAL, ALLOWED, *OF_ITEMS)
_PROVABLE = ", ".join(name for name in (*PROPERTIES, *FAMILIES) if name not in _UNPROVABLE)
_PREAMBLE = """\
; The obligations of a proof by exactcake. Every check-sat must answer unsat.
; Each says that no valuations leave a path of the protocol, or fail a property at its end.
; s is the separation, x3 a position, and F2_3 what the cake up to some point is worth to agent 2.
(set-option :global-declarations true)
(set-logic QF_LRA)
"""


def prove(
    protocol: Callable[..., Any] | str,
    agents: int = 3,
    require: Required = (),
    *,
    separation: Number | None = None,
    shape: str = "cake",
    save: PathLike | None = None,
    plot: PathLike | None = None,
    smt: PathLike | None = None,
    jobs: int = 1,
    time_limit: Number | None = None,
    progress: Progress | None = None,
) -> Verdict:
    """Decide whether a protocol has some properties for all additive valuations of [0, 1].

    This needs z3.

    Parameters
    ----------
    protocol : callable or str
        As for `run_protocol`, or ``"FILE.py:FUNCTION"``.
    agents : int
        The number of agents.
    require : str or iterable of str
        The properties: any of those of `assess` but pareto-optimal, allowed, ef1 and efx.
    separation : number, optional
        The separation. By default the proof covers every one at which the pieces fit.
    shape : {"cake", "pie"}
        What is divided.
    save : path, optional
        The JSON file in which a counterexample is saved.
    plot : path, optional
        The file in which a counterexample is drawn.
    smt : path, optional
        The file to which the obligations of a proof are written, in SMT-LIB.
    jobs : int
        The number of local processes. The result does not depend on it.
    time_limit : number, optional
        The seconds after which the verdict is undecided.
    progress : callable, optional
        Called now and then with a line of text that says how far the work has come.

    Returns
    -------
    Verdict
        Proved, refuted or undecided. A protocol that raises an error is refuted. One that cannot be
        followed exactly, meets a limit, or has a wrong name in its code, is undecided.

    Raises
    ------
    InputError
        An argument is not valid, the pieces do not fit, a file cannot be written, or z3 is not
        installed.
    LimitError
        The number of agents, or of a share's parts, is past its limit.

    Examples
    --------
    >>> prove("cut-and-choose", 2, "envy-free", separation=0).verdict
    'proved'
    >>> prove("cut-and-choose", 2, "equitable", separation=0).verdict
    'refuted'
    """
    require_z3()
    theorem = _theorem(protocol, agents, require, separation, shape)
    workers = as_workers(jobs, None)
    require_json_path(save)
    require_writable(plot)
    require_writable(smt)
    draw = None if plot is None else _drawing_to(plot)
    search = _ProofSearch(theorem, keeps_script=smt is not None)
    with watch(time_limit, progress), pool_of(workers) as pool:
        search.run(pool)
    name = protocol if isinstance(protocol, str) else getattr(protocol, "__name__", "the protocol")
    verdict = search.verdict(name)
    if verdict and smt is not None:
        write_atomically(smt, search.script())
    elif smt is not None:
        note(f"nothing is written to {smt}, since there is no proof")
    if verdict.counterexample is not None and save is not None:
        save_instance(verdict.counterexample, save)
    if verdict.counterexample is not None and draw is not None:
        draw(verdict.counterexample, verdict.assessment)
    return verdict


def _drawing_to(path: PathLike) -> Callable[..., None]:
    """Return the function that saves a picture there. One that cannot be drawn is refused now."""
    from exactcake.plot.drawing import picture_form, render

    form = picture_form(str(path), "plot")
    return lambda instance, result: write_atomically(path, render(instance, result, form, True))


def _theorem(
    protocol: Callable[..., Any] | str,
    agents: object,
    require: Required,
    separation: Number | None,
    shape: str,
) -> Theorem:
    """Check the arguments that say what is to be proved."""
    function = find_protocol(protocol) if isinstance(protocol, str) else protocol
    n = count(agents, "agents", limits.PROOF_AGENTS)
    for classic, needed in AGENTS.items():
        if function is classic and n != needed:
            raise UsageError(f"agents: this protocol is for {needed} agents, not {n}")
    s = None if separation is None else as_separation(separation)
    Setting((ZERO, ONE), s or ZERO, as_shape(shape)).require_fit(n)
    names = tuple(dict.fromkeys(as_properties(require or ())))
    if not names:
        raise UsageError(f"say what is to be proved, with {option('require', ...)}: {_PROVABLE}")
    for name in names:
        count(ordinal_parts(name) or 1, "the K of 1-out-of-K", limits.PROOF_PARTS)
        if name in _UNPROVABLE:
            raise UsageError(f"{name} cannot be proved for all valuations; try {_PROVABLE}")
    return Theorem(function, n, names, s, as_shape(shape))


class _ProofSearch:
    """Hands out the batches, and takes their results in the same order."""

    def __init__(self, theorem: Theorem, keeps_script: bool) -> None:
        self._theorem = theorem
        self._keeps_script = keeps_script
        self._runner = ProtocolRunner(theorem, self._status)
        self._ended: list[Batch] = []
        self._current = Batch([])
        self._waiting: deque[Callable[[Status], Batch]] = deque()
        self._counterexample: Counterexample | None = None
        self._reason: str | None = None

    def run(self, pool: Pool | None) -> None:
        """Explore until there is a verdict."""
        try:
            self._hand_out([Branch((), first_sample(self._theorem))], pool)
            while self._waiting:
                wait = self._waiting.popleft()
                batch = wait(self._status)
                self._current = Batch([])
                self._ended.append(batch)
                self._counterexample = batch.counterexample
                self._reason = batch.reason
                if batch.counterexample or batch.reason:
                    break
                half = len(batch.open) // 2
                self._hand_out(batch.open[half:], pool)
                self._hand_out(batch.open[:half], pool)
                batch.open = []
        except TimeLimitError as error:
            self._reason = " ".join(["the time limit ran out", *getattr(error, "__notes__", [])])
        if self._counterexample is not None:
            with silenced():
                self._counterexample = simplified(self._runner, self._counterexample)
        elif self._reason is None:
            self._reason = self._runner.environment.doubt()

    def _hand_out(self, branches: list[Branch], pool: Pool | None) -> None:
        if not branches:
            return
        batch = Batch(branches)
        if pool is None:
            self._waiting.append(partial(self._explore_here, batch))
        else:
            work = partial(explore, self._theorem, status=str, keeps_script=self._keeps_script)
            self._waiting.append(pool.submit(work, batch))

    def _explore_here(self, batch: Batch, status: Status) -> Batch:
        self._current = batch
        return explore(self._theorem, batch, status, self._keeps_script)

    @property
    def _batches(self) -> list[Batch]:
        return [*self._ended, self._current]

    def _status(self) -> str:
        if self._counterexample is not None:
            return "simplifying a counterexample"
        return f"{sum(batch.paths for batch in self._batches):,} paths followed"

    def verdict(self, name: str) -> Verdict:
        """Say what came of the search, for the protocol of this `name`."""
        theorem = self._theorem
        found = self._counterexample
        outcome = UNDECIDED if self._reason else PROVED
        if found is not None:  # This decides, even if some other path could not be followed.
            outcome = REFUTED
        return Verdict(
            outcome,
            name,
            theorem.agents,
            theorem.required,
            theorem.separation,
            theorem.shape,
            paths=sum(batch.paths for batch in self._batches),
            queries=max(batch.queries for batch in self._batches),
            counterexample=found.instance if found else None,
            witness=found.witness if found else None,
            assessment=found.assessment if found else None,
            reason=self._reason,
            overlaps=outcome == PROVED and any(batch.overlaps for batch in self._batches),
        )

    def script(self) -> str:
        """Return the obligations as one SMT-LIB script."""
        variables = {name for batch in self._ended for name in batch.variables}
        return _PREAMBLE + declarations(variables) + "".join(batch.script for batch in self._ended)
