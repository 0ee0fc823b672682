"""A compiler from stable-matching problems to SAT and MaxSAT."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from satmatch.api.compiled import Compiled as Compiled
    from satmatch.api.compiled import encode as encode
    from satmatch.api.convert import write as write
    from satmatch.api.enumerate import count as count
    from satmatch.api.enumerate import enumerate_matchings as enumerate_matchings
    from satmatch.api.explain import explain as explain
    from satmatch.api.generate import generate as generate
    from satmatch.api.propose import propose_plan as propose_plan
    from satmatch.api.second_round import MinChanges as MinChanges
    from satmatch.api.solve import check as check
    from satmatch.api.solve import decode as decode
    from satmatch.api.solve import solve as solve
    from satmatch.api.structure import possible_pairs as possible_pairs
    from satmatch.api.structure import rotation_poset as rotation_poset
    from satmatch.api.verify import verify as verify
    from satmatch.errors import InputError as InputError
    from satmatch.errors import SatmatchError as SatmatchError
    from satmatch.errors import SatmatchWarning as SatmatchWarning
    from satmatch.errors import TimeLimitError as TimeLimitError
    from satmatch.formats.instances import read as read
    from satmatch.formats.tables import read_tables as read_tables
    from satmatch.model.constraints import Apart as Apart
    from satmatch.model.constraints import Forbid as Forbid
    from satmatch.model.constraints import Force as Force
    from satmatch.model.constraints import PersonMinimum as PersonMinimum
    from satmatch.model.constraints import Quota as Quota
    from satmatch.model.constraints import Together as Together
    from satmatch.model.constraints import Wish as Wish
    from satmatch.model.constraints import WorstRank as WorstRank
    from satmatch.model.instance import Instance as Instance
    from satmatch.model.matching import Matching as Matching
    from satmatch.model.objectives import PairCost as PairCost
    from satmatch.model.objectives import SexEqualScores as SexEqualScores
    from satmatch.model.result import Result as Result
    from satmatch.model.rules import ApartBy as ApartBy
    from satmatch.model.rules import Limit as Limit
    from satmatch.model.rules import NotAlone as NotAlone
    from satmatch.model.rules import OnePer as OnePer
    from satmatch.model.rules import TogetherBy as TogetherBy
    from satmatch.plans.plan import Plan as Plan
    from satmatch.plans.plan import read_plan as read_plan

# Each name is imported when first used, so that a command loads only what it runs.
_PUBLIC = {
    "api.compiled": ("Compiled", "encode"),
    "api.convert": ("write",),
    "api.enumerate": ("count", "enumerate_matchings"),
    "api.explain": ("explain",),
    "api.generate": ("generate",),
    "api.propose": ("propose_plan",),
    "api.second_round": ("MinChanges",),
    "api.solve": ("check", "decode", "solve"),
    "api.structure": ("possible_pairs", "rotation_poset"),
    "api.verify": ("verify",),
    "errors": ("InputError", "SatmatchError", "SatmatchWarning", "TimeLimitError"),
    "formats.instances": ("read",),
    "formats.tables": ("read_tables",),
    "model.constraints": (
        *("Apart", "Forbid", "Force", "Quota", "Together", "WorstRank"),
        *("PersonMinimum", "Wish"),
    ),
    "model.instance": ("Instance",),
    "model.matching": ("Matching",),
    "model.objectives": ("PairCost", "SexEqualScores"),
    "model.rules": ("ApartBy", "Limit", "NotAlone", "OnePer", "TogetherBy"),
    "model.result": ("Result",),
    "plans.plan": ("Plan", "read_plan"),
}
_HOME = {name: module for module, names in _PUBLIC.items() for name in names}

if not TYPE_CHECKING:
    __all__ = sorted(_HOME)

    def __getattr__(name: str) -> object:
        if name not in _HOME:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals().setdefault(name, getattr(importlib.import_module(f"{__name__}.{_HOME[name]}"), name))

    def __dir__() -> list[str]:
        return __all__
