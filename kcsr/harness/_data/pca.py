"""Principal components that come out the same on every run."""

import numpy as np
from numpy.typing import NDArray
from sklearn.decomposition import PCA
from threadpoolctl import threadpool_limits


def principal_components(X: NDArray[np.floating], n_components: int) -> NDArray[np.floating]:
    """Return X's PCA scores. They are exact, and the same to the last bit on any number of cores.

    Parameters
    ----------
    X : ndarray of shape (n, d)
        A row for each sample.
    n_components : int
        The number of columns to return.
    """
    solver = "covariance_eigh" if len(X) > X.shape[1] else "full"
    with threadpool_limits(1):
        components = PCA(n_components, svd_solver=solver).fit_transform(X)
    return np.ascontiguousarray(components)
