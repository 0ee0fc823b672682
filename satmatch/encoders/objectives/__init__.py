"""Stages as sums of literals, and as soft clauses for outside solvers."""
