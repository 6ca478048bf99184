"""Calling plug-ins: a data set's loader, and a method's supervisor, worker and cache."""
