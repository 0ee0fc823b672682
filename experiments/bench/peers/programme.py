"""An integer programme that belongs to no solver. A *sum* is a dictionary from columns to whole weights."""

import math

ONE = 0  # the column that is fixed at 1, so that a sum can have a constant


class Programme:
    """Each column runs from 0 to its `high`, and knows its value in any starting matching."""

    def __init__(self, has_start):
        self.has_start = has_start
        self.high, self.start = [1], [1]
        self.rows = [({ONE: 1}, 1, 1)]

    def column(self, high=1, start=0):
        self.high.append(high)
        self.start.append(int(start))
        return len(self.high) - 1

    def require(self, terms, low=-math.inf, high=math.inf):
        self.rows.append((terms, low, high))

    def at_start(self, terms):
        return value_of(terms, self.start) if self.has_start else 0

    def equal_to(self, terms, high):
        """A column that stands for the sum, which so is at most `high`."""
        column = self.column(high, self.at_start(terms))
        self.require({**terms, column: -1}, 0, 0)
        return column

    def above(self, sums, high, unit=1):
        """A column that is at least each sum divided by `unit`. Minimising it makes it the largest."""
        column = self.column(high, max(0, *(-(-self.at_start(terms) // unit) for terms in sums)))
        for terms in sums:
            self.require({**terms, column: -unit}, high=0)
        return column

    def only_if_reached(self, terms, needed):
        """A column that is 1 only if the sum, which is never negative, reaches `needed`."""
        column = self.column(1, self.at_start(terms) >= needed)
        self.require({**terms, column: -needed}, low=0)
        return column


def value_of(terms, values):
    return sum(weight * values[column] for column, weight in terms.items())


def total(columns):
    return dict.fromkeys(columns, 1)


def combined(*parts):
    """Of `(factor, sum)` pairs."""
    result = {}
    for factor, terms in parts:
        for column, weight in terms.items():
            result[column] = result.get(column, 0) + factor * weight
    return {column: weight for column, weight in result.items() if weight}
