"""The estimator that always takes the quick solution."""
