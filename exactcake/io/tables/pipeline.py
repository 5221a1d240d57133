"""From a sheet to a draft, by whichever layout fits."""

from exactcake.io.draft import Draft, Reading
from exactcake.io.tables.layouts import Layout, long, rows, wide
from exactcake.io.tables.sheet import Sheet
from exactcake.io.tables.table import table_of

# Each is asked in turn. The last takes whatever is left.
LAYOUTS: dict[str, Layout] = {"rows": rows.read, "long": long.read, "wide": wide.read}


def draft_from_sheet(sheet: Sheet, reading: Reading) -> Draft:
    table = table_of(sheet, reading)
    layouts = [LAYOUTS[reading.layout]] if reading.layout else LAYOUTS.values()
    return next(draft for read in layouts if (draft := read(table)) is not None)
