"""`compare`: each query algorithm beside the exact answer."""

from collections.abc import Callable, Iterator
from functools import cache, partial

from gmpy2 import mpq

import exactcake.queries as queries
from exactcake.api.certifying import require_instance
from exactcake.api.maximin_share import maximin_share
from exactcake.model.errors import InputError
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE, ZERO, Number, count
from exactcake.queries import Decision, Division, Estimate, Oracle, RecordingOracle, bounds
from exactcake.queries.bounds import as_epsilon
from exactcake.queries.narration import narrate
from exactcake.results.comparison import Comparison, Trial
from exactcake.results.parts import instance_fields, setting_fields


def compare(
    instance: Instance, epsilon: Number, parts: int | None = None, *, agent: str | None = None
) -> Comparison:
    """Run each query algorithm for the instance's shape, and judge it by the exact answer.

    `parts` (by default the number of agents) and `agent` apply to the questions about one share.
    An algorithm that refuses the separation is listed as skipped, with its reason.

    >>> from exactcake import example
    >>> [(t.id, t.error) for t in compare(example("plateau"), "1/100", agent="Bob")][:4]
    [('3.5', mpq(0,1)), ('3.8', mpq(0,1)), ('3.9', mpq(0,1)), ('3.6', mpq(1,640))]
    """
    runner = _Runner(instance, parts, as_epsilon(epsilon))
    names = instance.names if agent is None else [agent]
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
    runner, last = _Runner(instance, parts, epsilon), bounds.halvings(epsilon)
    errors = [ONE / 2**j for j in range(1, last, last // 20 + 1)] + [epsilon]
    return errors, {agent: [runner.estimate(agent, e) for e in errors] for agent in agents}


class _Runner:
    """Runs the algorithms on one instance, and remembers its exact shares."""

    def __init__(self, instance: Instance, parts: int | None, epsilon: mpq) -> None:
        require_instance(instance)
        self.instance, self.epsilon = instance, epsilon
        self.s, self.shape, self.n = instance.separation, instance.shape, len(instance.names)
        self.k = count(self.n if parts is None else parts, "parts")
        self.setting = instance.setting
        self.setting.require_fit(self.k)
        if self.shape == "pie":
            bounds.require_affordable(bounds.approximate_pie(epsilon), "this epsilon")
        # Algorithms that would divide by a separation of 0 refuse before their bound is used.
        self.ratio = instance.valuations[0].length / (self.s or ONE)
        self.share = cache(self._share)

    def _share(self, agent: str, parts: int) -> mpq:
        if not self.setting.fits(parts):
            return ZERO
        return maximin_share(self.instance[agent], parts, self.s, self.shape).value

    def share_trials(self, agent: str) -> Iterator[Trial]:
        k, s, r = self.k, self.s, self.share(agent, self.k)
        decide = partial(self.decide, agent)
        if self.shape == "cake":
            for id, question, algorithm, exact, bound in (
                ("3.5", "share >= r?", queries.mms_at_least, True, bounds.at_least),
                ("3.8", "share > r?", queries.mms_greater, False, bounds.greater),
                ("3.9", "share = r?", queries.mms_equal, True, bounds.equal),
            ):
                yield decide(
                    id, question, partial(algorithm, parts=k, separation=s, r=r), exact, bound(k)
                )
        else:
            low_value = partial(queries.has_low_value, separation=s, q=0)
            whole = self.share(agent, 1) == 1
            yield decide("4.4", "worthless gap?", low_value, whole, bounds.low_value(self.ratio))
            proportional = partial(queries.pie_mms_is_proportional, parts=k, separation=s)
            yield decide(
                "4.6", "share = 1/k?", proportional, k * r == 1, bounds.proportional(k, self.ratio)
            )
            positive = partial(queries.pie_mms_is_positive, parts=k, separation=s)
            yield decide("4.8", "share > 0?", positive, r > 0, bounds.positive(k))
        yield self.estimate(agent, self.epsilon)

    def protocol_trials(self) -> Iterator[Trial]:
        n, s, shape = self.n, self.s, self.shape
        known, approximate, ordinal = (
            ("3.1", "3.7", "B.1") if shape == "cake" else ("4.1", "4.11", "B.2")
        )
        shares = self.guarantees(n)
        knife = partial(queries.allocate_shares, shares=shares, separation=s, shape=shape)
        yield self.protocol(known, "mms", knife, shares, bounds.knife(n, shape))
        search = partial(
            queries.allocate_approximately, separation=s, epsilon=self.epsilon, shape=shape
        )
        yield self.protocol(
            approximate,
            "approx-mms",
            search,
            shares,
            bounds.approximate_allocation(n, self.epsilon),
        )
        steps = partial(queries.allocate_ordinally, separation=s, shape=shape)
        yield self.protocol(
            ordinal, "ordinal", steps, self.guarantees(2 * n - 1), bounds.ordinal(n, self.ratio)
        )

    def guarantees(self, agents: int) -> list[mpq]:
        parts = self.setting.guaranteed_share(agents).parts
        return [self.share(name, parts) for name in self.instance.names]

    def decide(
        self,
        agent: str,
        id: str,
        question: str,
        run: Callable[[Oracle], Decision],
        exact: bool,
        bound: int,
    ) -> Trial:
        narrate("== {} for {}: {}", id, agent, question)
        oracle = RecordingOracle(self.instance[agent], keep=False)
        try:
            answer = bool(run(oracle))
        except InputError as error:
            return Trial(id, question, agent, skipped=str(error))
        return Trial(
            id,
            question,
            agent,
            answer,
            exact,
            ZERO if answer == exact else ONE,
            oracle.count,
            bound,
        )

    def estimate(self, agent: str, epsilon: mpq) -> Trial:
        run: Callable[[Oracle, int, mpq, mpq], Estimate]
        if self.shape == "cake":
            id, run, bound = "3.6", queries.approximate_mms, bounds.approximate(self.k, epsilon)
        else:
            id, run, bound = "4.10", queries.approximate_pie_mms, bounds.approximate_pie(epsilon)
        narrate("== {} for {}: approximate the share", id, agent)
        oracle = RecordingOracle(self.instance[agent], keep=False)
        answer, exact = run(oracle, self.k, self.s, epsilon).value, self.share(agent, self.k)
        return Trial(id, "share", agent, answer, exact, exact - answer, oracle.count, bound)

    def protocol(
        self,
        id: str,
        rule: str,
        run: Callable[[dict[str, Oracle]], Division],
        shares: list[mpq],
        bound: int,
    ) -> Trial:
        instance, question = self.instance, f"rule {rule}"
        narrate("== {}: {}", id, question)
        oracles = {name: RecordingOracle(instance[name], keep=False) for name in instance.names}
        try:
            pieces = run(dict(oracles)).pieces
        except InputError as error:
            return Trial(id, question, skipped=str(error))
        values = [v.value(piece) for v, piece in zip(instance.cumulatives, pieces)]
        worst = min(range(self.n), key=lambda i: values[i] - shares[i])
        agent, value, share = instance.names[worst], values[worst], shares[worst]
        asked = sum(oracle.count for oracle in oracles.values())
        return Trial(id, question, agent, value, share, max(ZERO, share - value), asked, bound)
