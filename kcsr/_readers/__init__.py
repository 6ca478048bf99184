"""Readers for users' files.

Each of the `formats` yields a DataFrame. `conversion` turns its text into numbers, `roles` says
what each column is, and `signal` puts the features together.
"""
