"""The table of subsolvers. Of two that have been charged alike, the earlier goes first."""

from satmatch.optimise.subsolver import Subsolver
from satmatch.optimise.subsolvers.branch_and_cut import BranchAndCut
from satmatch.optimise.subsolvers.cutoff_branching import CutoffBranching
from satmatch.optimise.subsolvers.cutoff_walk import CutoffWalk
from satmatch.optimise.subsolvers.envy_free_walk import EnvyFreeSearch
from satmatch.optimise.subsolvers.flow_repair import FlowRepair
from satmatch.optimise.subsolvers.instability_chains import ChainSearch
from satmatch.optimise.subsolvers.lattice.balance import Balance
from satmatch.optimise.subsolvers.lattice.min_cut import MinCut
from satmatch.optimise.subsolvers.lattice.threshold_search import ThresholdSearch
from satmatch.optimise.subsolvers.lp_branching import LpBranching
from satmatch.optimise.subsolvers.lp_dive import LpDive
from satmatch.optimise.subsolvers.lp_lns import LpNeighbourhoods
from satmatch.optimise.subsolvers.min_cost_flow import MinCostFlow
from satmatch.optimise.subsolvers.mip import Mip
from satmatch.optimise.subsolvers.pdhg import FirstOrder
from satmatch.optimise.subsolvers.sat.bisection import Bisection
from satmatch.optimise.subsolvers.sat.first_model import FirstModel
from satmatch.optimise.subsolvers.sat.lns import NeighbourhoodSearch
from satmatch.optimise.subsolvers.sat.oll import CoreGuided
from satmatch.optimise.subsolvers.steering import Steering
from satmatch.optimise.subsolvers.tie_breaking_walk import TieBreakingWalk

SUBSOLVERS: tuple[type[Subsolver], ...] = (
    MinCut,
    ThresholdSearch,
    Balance,
    ChainSearch,
    Steering,
    MinCostFlow,
    FlowRepair,
    LpDive,
    CutoffWalk,
    CutoffBranching,
    FirstOrder,
    EnvyFreeSearch,
    TieBreakingWalk,
    BranchAndCut,
    FirstModel,
    CoreGuided,
    Bisection,
    NeighbourhoodSearch,
    LpBranching,
    LpNeighbourhoods,
    Mip,
)
