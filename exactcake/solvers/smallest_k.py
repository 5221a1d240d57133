"""The smallest k for which everyone has her 1-out-of-k share. Shares fall as k grows."""

from bisect import bisect_left

from exactcake.checker.checks.plans import Subject
from exactcake.model import limits
from exactcake.model.errors import TimeLimitError
from exactcake.model.progress import tick
from exactcake.results.assessment import SmallestK


def smallest_k(subject: Subject) -> SmallestK:
    k = 1
    for agent, name in enumerate(subject.names):
        if subject.values[agent] == 0 and subject.setting.separation == 0:
            return SmallestK(None, f"{name} has less than her 1-out-of-k share for every k.")
        try:
            k = _from(subject, agent, k)
        except TimeLimitError:
            return SmallestK(None, "The time ran out before the smallest k was found.")
        if k > limits.PARTS:
            return SmallestK(None, f"{name} has less than her 1-out-of-{limits.PARTS} share.")
    return SmallestK(k, f"Everyone has her 1-out-of-k share from k = {k} on.")


def _from(subject: Subject, agent: int, low: int) -> int:
    """The least k from `low` on that suits one agent, by doubling and then bisection."""

    def is_enough(k: int) -> bool:
        tick(lambda: f"the 1-out-of-{k} share of {subject.names[agent]}", search=True)
        value, n = subject.values[agent], len(subject.names)
        if k >= n and value >= subject.shares[agent]:
            return True
        return k > limits.PARTS or k * value >= 1 or value >= subject.share(agent, k)

    high = low
    while not is_enough(high):
        low, high = high + 1, 2 * high
    return bisect_left(range(high), True, low, key=is_enough)
