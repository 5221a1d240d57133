"""MMS-fair: each of n agents has at least her 1-out-of-n maximin share."""

from exactcake.analysis.subject import HOLDS, Subject, Verdict
from exactcake.display.notation import brief


def judge(subject: Subject) -> Verdict:
    for name, value, share in zip(subject.names, subject.values, subject.shares):
        if value < share:
            short = f"{brief(share - value)} short of her share {brief(share)}"
            return Verdict(False, f"{name} has {brief(value)}, which is {short}")
    return HOLDS
