"""Saying what changed at each cut."""

from kcsr._auto.changes.kinds import Change as Change  # earlier pickles look for it here
