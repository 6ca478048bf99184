"""SupervisedSegmenter.

The labels set the `scales` at which `features` describe a recording. Two `forests` turn those into
evidence of cuts and of states. One of several `rules` turns the evidence into segments, and
`trial` finds the rule that does best on labels that were left out.
"""
