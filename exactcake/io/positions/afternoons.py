"""Question times beside days that seem to count twelve hours, with no am or pm."""

import datetime
import re

from exactcake.io.positions.column import Column
from exactcake.io.positions.marks import Marks
from exactcake.model.clock import DAY
from exactcake.model.errors import InputError, note
from exactcake.model.rational import ONE

_HOUR = re.compile(r"(?<![\d:])(\d\d?):\d\d(?::\d\d)?( ?(?:[ap]\.? ?m|uhr|h)\b)?", re.I)
_SAMPLE_CELLS = 1000
_FIRST_MORNING_HOUR = 7


def question_afternoons(sides: list[Column], marks: Marks) -> None:
    """Refuse 9:00-5:00 as a row of twenty hours, and note 1:00 beside 9:00."""
    hours = set()
    for cell in (cell for side in sides for cell in side.cells[:_SAMPLE_CELLS]):
        if isinstance(cell, datetime.time):
            hours.add(cell.hour)
        for hour, suffix in _HOUR.findall(cell) if isinstance(cell, str) else ():
            if suffix or hour.startswith("0"):
                return
            hours.add(int(hour))
    if not hours or not 0 < min(hours) < _FIRST_MORNING_HOUR <= max(hours) <= 12:
        return
    doubt = f"{min(hours)}:00 is read as before dawn; for the afternoon, write 13:00 or 1:00 PM"
    for i, (start, end) in enumerate(zip(marks.starts, marks.ends or ())):
        if DAY / 2 < (end - start) * (marks.axis.unit or ONE) < DAY:
            raise InputError(
                f"{marks.places.at(i)}: the row would last until the next morning; write its end "
                "as 17:00 or 5:00 PM, or if it does, as 05:00"
            )
    note(doubt)
