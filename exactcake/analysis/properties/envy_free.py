"""Envy-free: nobody values another's pieces above her own."""

from exactcake.analysis.subject import HOLDS, Subject, Verdict
from exactcake.display.notation import brief


def judge(subject: Subject) -> Verdict:
    envy, agent, other = max(
        (best - own, i, j)
        for i, (own, (best, j)) in enumerate(zip(subject.values, subject.favourites))
    )
    if envy > 0:
        return Verdict(
            False, f"{subject.names[agent]} envies {subject.names[other]} by {brief(envy)}"
        )
    return HOLDS
