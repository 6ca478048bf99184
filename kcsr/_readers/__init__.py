"""Readers for users' files.

Each of the `formats` yields a DataFrame. `conversion` turns its text into numbers, `profile` knows
each column, `roles` says from that what it is, and `signal` puts the features together.
"""
