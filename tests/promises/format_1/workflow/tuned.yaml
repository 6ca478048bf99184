# Written by the `tune` target: task, data set, method, and the best point of its grid.
# The true labels of the first sequence chose these, so scores that use them are an oracle's.
single:
  variance:
    Jumps:
      acc: 0.894
      choices: {width: 5}
      infeasible: 0
      points: 4
