"""Cuts in the middle, and predicts too long a time for the longest series."""

NAME = "Halves"
CONTIGUOUS = True
FINDS_COUNT = True


def segment(X, n_segments):
    return [len(X) // 2]


def seconds(n, d):
    return n / 10
