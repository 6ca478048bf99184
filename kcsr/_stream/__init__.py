"""Watching a live signal: Auto looks at the newest samples, whenever that may be worth it."""
