"""Label files, in and out.

`tables` and `label_studio` find the intervals that a file lists. `placing` turns them into rows,
by the recording's `timeline`. `beside` finds the labels of a recording that is itself a file.
"""
