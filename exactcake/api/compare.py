"""`compare`: each query algorithm beside the exact answer."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from gmpy2 import mpq

import exactcake.queries as queries
from exactcake.api.certifying import require_instance
from exactcake.api.maximin_share import maximin_share
from exactcake.model.errors import InputError
from exactcake.model.instance import Instance
from exactcake.model.progress import watch
from exactcake.model.rational import ONE, ZERO, Number, count
from exactcake.model.support import (
    Question,
    require_support,
)
from exactcake.queries import Decision, Division, Estimate, Oracle, RecordingOracle, bounds
from exactcake.queries.bounds import as_epsilon
from exactcake.queries.narration import narrate
from exactcake.results.comparison import Comparison, Trial
from exactcake.results.parts import instance_fields, setting_fields
from exactcake.rules.counting import counting_oracles


def compare(
    instance: Instance,
    epsilon: Number,
    parts: int | None = None,
    *,
    agent: str | int | None = None,
    time_limit: Number | None = None,
) -> Comparison:
    """Run each query algorithm for the instance's shape, and judge it by the exact answer.

    Parameters
    ----------
    instance : Instance
        An instance with no constraints.
    epsilon : number
        The error allowed to the approximate algorithms.
    parts : int, optional
        The k in the questions about one share; by default the number of agents.
    agent : str or int, optional
        The only agent of whom to ask those questions.
    time_limit : number, optional
        The seconds after which to stop.

    Returns
    -------
    Comparison
        A trial of each algorithm. One that refuses the separation is listed as skipped, with its
        reason.

    Raises
    ------
    InputError
        If the parts do not fit, or the instance has constraints.
    TimeLimitError
        If the time runs out.

    Examples
    --------
    >>> from exactcake import example
    >>> [(t.id, t.error) for t in compare(example("plateau"), "1/100", agent="Bob")][:4]
    [('3.5', mpq(0,1)), ('3.8', mpq(0,1)), ('3.9', mpq(0,1)), ('3.6', mpq(1,640))]
    """
    runner = _Runner(instance, parts, as_epsilon(epsilon))
    names = instance.names if agent is None else [instance.names[instance.index(agent)]]
    with watch(time_limit):
        trials = [trial for name in names for trial in runner.share_trials(name)]
        trials += runner.protocol_trials()
    return Comparison(
        tuple(trials),
        runner.k,
        runner.epsilon,
        **setting_fields(instance.setting),
        **instance_fields(instance),
    )


def convergence(
    instance: Instance, epsilon: mpq, parts: int, agents: list[str]
) -> tuple[list[mpq], dict[str, list[Trial]]]:
    """Errors from 1/2 down to `epsilon` in at most 20 steps, and each agent's estimate at each."""
    runner = _Runner(instance, parts, epsilon)
    last = bounds.halvings(epsilon)
    errors = [ONE / 2**j for j in range(1, last, last // 20 + 1)] + [epsilon]
    return errors, {agent: [runner.estimate(agent, e) for e in errors] for agent in agents}


class _Question(NamedTuple):
    """A decision about one agent: its algorithm, the exact answer, and the bound on queries."""

    id: str
    text: str
    run: Callable[[Oracle], Decision]
    exact: bool
    bound: int


class _Protocol(NamedTuple):
    """A protocol for all the agents: the shares that it aims at, and the bound on queries."""

    id: str
    rule: str
    run: Callable[[dict[str, Oracle]], Division]
    shares: list[mpq]
    bound: int


class _Runner:
    """Runs the algorithms on one instance, and remembers its exact shares."""

    def __init__(self, instance: Instance, parts: int | None, epsilon: mpq) -> None:
        require_instance(instance, "compare")
        require_support(instance.setting, Question("compare"))
        self.instance = instance
        self.setting = instance.setting
        self.epsilon = epsilon
        self.s = instance.separation
        self.n = len(instance.names)
        self.k = count(self.n if parts is None else parts, "parts")
        self.setting.require_fit(self.k)
        if self.setting.is_pie:
            bounds.require_affordable(bounds.approximate_pie(epsilon), "this epsilon")
        # Algorithms that would divide by a separation of 0 refuse before their bound is used.
        self.length_over_s = self.setting.length / (self.s or ONE)
        self.share = cache(self._share)

    def _share(self, agent: str, parts: int) -> mpq:
        if not self.setting.fits(parts):
            return ZERO
        return maximin_share(self.instance[agent], parts, self.s, self.setting.shape).value

    def share_trials(self, agent: str) -> list[Trial]:
        """The decisions about one agent's share, and then its estimate."""
        questions = self._on_a_pie(agent) if self.setting.is_pie else self._on_a_cake(agent)
        decisions = [self._decide(agent, question) for question in questions]
        return [*decisions, self.estimate(agent, self.epsilon)]

    def _on_a_cake(self, agent: str) -> list[_Question]:
        k = self.k
        r = self.share(agent, k)
        at_least = partial(queries.mms_at_least, parts=k, separation=self.s, r=r)
        greater = partial(queries.mms_greater, parts=k, separation=self.s, r=r)
        equal = partial(queries.mms_equal, parts=k, separation=self.s, r=r)
        return [
            _Question("3.5", "share >= r?", at_least, True, bounds.at_least(k)),
            _Question("3.8", "share > r?", greater, False, bounds.greater(k)),
            _Question("3.9", "share = r?", equal, True, bounds.equal(k)),
        ]

    def _on_a_pie(self, agent: str) -> list[_Question]:
        k = self.k
        share = self.share(agent, k)
        has_worthless_gap = self.share(agent, 1) == 1
        low_value = partial(queries.has_low_value, separation=self.s, q=0)
        proportional = partial(queries.pie_mms_is_proportional, parts=k, separation=self.s)
        positive = partial(queries.pie_mms_is_positive, parts=k, separation=self.s)
        for_low_value = bounds.low_value(self.length_over_s)
        for_proportional = bounds.proportional(k, self.length_over_s)
        return [
            _Question("4.4", "worthless gap?", low_value, has_worthless_gap, for_low_value),
            _Question("4.6", "share = 1/k?", proportional, k * share == 1, for_proportional),
            _Question("4.8", "share > 0?", positive, share > 0, bounds.positive(k)),
        ]

    def _decide(self, agent: str, question: _Question) -> Trial:
        id, text, run, exact, bound = question
        narrate("== {} for {}: {}", id, agent, text)
        oracle = RecordingOracle(self.instance[agent], keep=False)
        try:
            answer = bool(run(oracle))
        except InputError as refusal:
            return Trial(id, text, agent, skipped=str(refusal))
        error = ZERO if answer == exact else ONE
        return Trial(id, text, agent, answer, exact, error, oracle.count, bound)

    def estimate(self, agent: str, epsilon: mpq) -> Trial:
        """Approximate the agent's share (Corollary 3.6, or Theorem 4.10 on a pie)."""
        run: Callable[[Oracle, int, mpq, mpq], Estimate]
        if self.setting.is_pie:
            id = "4.10"
            run = queries.approximate_pie_mms
            bound = bounds.approximate_pie(epsilon)
        else:
            id = "3.6"
            run = queries.approximate_mms
            bound = bounds.approximate(self.k, epsilon)
        narrate("== {} for {}: approximate the share", id, agent)
        oracle = RecordingOracle(self.instance[agent], keep=False)
        answer = run(oracle, self.k, self.s, epsilon).value
        exact = self.share(agent, self.k)
        return Trial(id, "share", agent, answer, exact, exact - answer, oracle.count, bound)

    def protocol_trials(self) -> list[Trial]:
        """The three protocols that divide among all the agents."""
        n = self.n
        shape = self.setting.shape
        ids = ("4.1", "4.11", "B.2") if self.setting.is_pie else ("3.1", "3.7", "B.1")
        shares = self._guarantees(n)
        smaller_shares = self._guarantees(2 * n - 1)
        knife = partial(queries.allocate_shares, shares=shares, separation=self.s, shape=shape)
        approximate = partial(
            queries.allocate_approximately, separation=self.s, epsilon=self.epsilon, shape=shape
        )
        ordinal = partial(queries.allocate_ordinally, separation=self.s, shape=shape)
        for_approximate = bounds.approximate_allocation(n, self.epsilon)
        for_ordinal = bounds.ordinal(n, self.length_over_s)
        protocols = [
            _Protocol(ids[0], "mms", knife, shares, bounds.knife(n, shape)),
            _Protocol(ids[1], "approx-mms", approximate, shares, for_approximate),
            _Protocol(ids[2], "ordinal", ordinal, smaller_shares, for_ordinal),
        ]
        return list(map(self._divide, protocols))

    def _guarantees(self, agents: int) -> list[mpq]:
        parts = self.setting.guaranteed_share(agents).parts
        return [self.share(name, parts) for name in self.instance.names]

    def _divide(self, protocol: _Protocol) -> Trial:
        """Run a protocol, and report the agent who does worst against her share."""
        id, rule, run, shares, bound = protocol
        question = f"rule {rule}"
        narrate("== {}: {}", id, question)
        oracles = counting_oracles(self.instance)
        try:
            pieces = run(dict(oracles)).pieces
        except InputError as refusal:
            return Trial(id, question, skipped=str(refusal))
        values = [v.value(piece) for v, piece in zip(self.instance.cumulatives, pieces)]
        worst = min(range(self.n), key=lambda i: values[i] - shares[i])
        agent = self.instance.names[worst]
        shortfall = max(ZERO, shares[worst] - values[worst])
        asked = sum(oracle.count for oracle in oracles.values())
        return Trial(id, question, agent, values[worst], shares[worst], shortfall, asked, bound)
