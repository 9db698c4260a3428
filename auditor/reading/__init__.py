"""Files → tables, in stages that know nothing but the tables' declarations.

    bytes    sources, encoding, delimited, workbook, survey*
    grid     grid: bare cells
    header   layout, headings, vocabulary: which table, and what each column means
    columns  rows, columns, numbers, dates: typed values, and the problems with them

`sheet` takes one grid through the last stage, and `inventory` joins them all.
"""

from .inventory import Reading, read_catalogue, read_inventory, read_settings
from .sheet import Sheet
from .sources import Source

__all__ = ["Reading", "Sheet", "Source", "read_catalogue", "read_inventory", "read_settings"]
