"""Calling a method: the supervisor, the worker and the cache."""
