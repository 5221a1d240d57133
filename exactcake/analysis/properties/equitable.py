"""Equitable: all agents have the same value, each by her own valuation."""

from exactcake.analysis.subject import HOLDS, Subject, Verdict
from exactcake.display.notation import brief


def judge(subject: Subject) -> Verdict:
    ranked = sorted(zip(subject.values, subject.names))
    (least, poorest), (most, richest) = ranked[0], ranked[-1]
    if least < most:
        return Verdict(False, f"{richest} has {brief(most - least)} more than {poorest}")
    return HOLDS
