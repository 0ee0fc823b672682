"""Each thing that could block gets a row of *excuses*, literals of which one must be true."""

from satmatch.arrays import Ints

Excuses = dict[str, list[Ints]]  # by the name of a family of clauses: its columns

NO_BLOCKING_PAIR = "no blocking pair"
