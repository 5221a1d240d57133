"""Labels along a cake or round a pie in TikZ: their text, and how they make room for each other."""

import math
from collections.abc import Mapping
from itertools import accumulate

from gmpy2 import mpq

from exactcake.display.latex_text import width
from exactcake.display.notation import decimal
from exactcake.model.setting import Setting

# Sizes are in cm, and agree with the styles.
CAKE_WIDTH = 11
_OVERHANG = 0.5
_LINE = 0.28
_SPACE = 0.1
_FURTHEST = 0.6
_LONGEST_FRACTION = 13


def fraction(number: mpq) -> str:
    """Write a fraction or, even under ``--exact``, a decimal in place of a long one."""
    return str(number) if len(str(number)) <= _LONGEST_FRACTION else decimal(number, 4)


def breadth(label: str) -> float:
    """Return about the width in cm of a label, which may have several lines."""
    return max(map(width, label.split("\n"))) / 31.5


def moves(labels: Mapping[mpq, str], setting: Setting, radius: float) -> list[float]:
    """List how far each label must move, as a part of the whole. It is empty if they do not fit.

    The labels are in order of position. On a pie they lie on a circle of this radius.
    """
    length = math.tau * radius if setting.is_pie else CAKE_WIDTH
    wanted = [float((x - setting.start) / setting.length) * length for x in labels]
    sizes = []
    for place, label in zip(wanted, labels.values()):
        angle = place / radius if setting.is_pie else 0  # At a pie's sides, heights count.
        height = _LINE * len(label.splitlines())
        sizes.append(breadth(label) * abs(math.cos(angle)) + height * abs(math.sin(angle)) + _SPACE)
    low = -_OVERHANG
    spare = length + 2 * _OVERHANG - sum(sizes)
    if setting.is_pie:  # The circle is opened before a label at its top, or else between two.
        low = (wanted[0] + wanted[-1] - length) / 2 if wanted[0] else -sizes[0] / 2
        spare = length - sum(sizes)

    # Labels are apart if their leads, over where they would be if packed together, never fall.
    leads = [x - edge + size / 2 for x, edge, size in zip(wanted, accumulate(sizes), sizes)]
    pushed_right = accumulate(leads, max)
    pushed_left = reversed(list(accumulate(reversed(leads), min)))
    middles = [(right + left) / 2 for right, left in zip(pushed_right, pushed_left)]
    shifts = [min(max(middle, low), low + spare) - lead for middle, lead in zip(middles, leads)]
    fits = spare >= 0 and max(map(abs, shifts)) <= _FURTHEST
    return [shift / length for shift in shifts] if fits else []
