"""What every method shares: checks, kernels, the objective, progress and compilation."""
