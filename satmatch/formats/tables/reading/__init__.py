"""Proposing a plan: every guess about a table is made here, and every doubt is raised here."""
