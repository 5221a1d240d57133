"""Proportional: each of n agents has at least 1/n of the whole."""

from exactcake.analysis.subject import HOLDS, Subject, Verdict
from exactcake.display.notation import brief


def judge(subject: Subject) -> Verdict:
    n, (least, name) = len(subject.names), min(zip(subject.values, subject.names))
    if n * least < 1:
        return Verdict(False, f"{name} has {brief(least)}, less than 1/{n}")
    return HOLDS
