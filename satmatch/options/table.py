"""Every option, by its name in Python."""

from satmatch.cnf.writers import DIALECTS
from satmatch.options.option import TEXT, Option, named
from satmatch.options.reading import READING
from satmatch.options.solving import KEYWORDS, OBJECTIVE

# Only the user's own command line or program may start another program: never a plan, a batch or the page.
PROGRAM = named(
    {
        "solver_command": Option(TEXT, "Run this SAT or MaxSAT solver; {} stands for the file.", "COMMAND"),
        "solver_dialect": Option(TEXT, "What that solver reads. Default: found by trial.", choices=DIALECTS),
    }
)

PLAN_OPTIONS = OBJECTIVE | KEYWORDS  # a plan's top-level keys, beside those for its tables
OPTIONS = READING | PLAN_OPTIONS | PROGRAM
