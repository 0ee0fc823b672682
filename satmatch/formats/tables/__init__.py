"""Instances from spreadsheets: CSV, TSV, xlsx and DataFrames, in the shapes that people bring.

`cells` turns files into frames of text. `reading` guesses what they mean, and proposes a plan. `build` makes
the instance from a plan, and guesses nothing: `planned` is its way in, for a plan's file and for flags alike.
"""

import logging
from typing import Any

from satmatch.formats.tables.request import TableRequest, TableSource
from satmatch.model.instance import Instance

__all__ = ["read_tables"]


def read_tables(
    left: TableSource, right: TableSource = None, capacities: TableSource = None, **flags: Any
) -> Instance:
    """The instance in some tables, each a path, `book.xlsx#Sheet` or a DataFrame.

    The other arguments are the command's reading flags, with `_` for `-`. `left` alone may be a workbook with
    a sheet for each part, or one table of roommates. Capacities may also be one number for all, or a
    dictionary. `columns` maps a heading or a letter to its role. How the tables were read is logged to
    `satmatch` at the INFO level, and what was ignored is a `SatmatchWarning`.
    """
    from satmatch.formats.tables.market import read_market  # a plan's file needs none of the guessing

    market = read_market(TableRequest(left, right, capacities, **flags))
    for line in market.statement:
        logging.getLogger("satmatch").info("%s", line)
    return market.instance
