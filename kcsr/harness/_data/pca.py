"""Principal components that come out the same on every run."""

import numpy as np
from sklearn.decomposition import PCA
from threadpoolctl import threadpool_limits


def principal_components(X: np.ndarray, n_components: int) -> np.ndarray:
    """Project X by an exact solver, on one thread so that the cores do not change the last bits."""
    solver = "covariance_eigh" if len(X) > X.shape[1] else "full"
    with threadpool_limits(1):
        components = PCA(n_components, svd_solver=solver).fit_transform(X)
    return np.ascontiguousarray(components)
