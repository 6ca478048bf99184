"""The estimators pass scikit-learn's own checks, and work in its tools."""

import subprocess
import sys

import numpy as np
import pytest
from sklearn import config_context
from sklearn.base import BaseEstimator, ClusterMixin, is_clusterer
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_html_repr
from sklearn.utils.estimator_checks import check_dataframe_column_names_consistency, check_estimator
from support import steps

from kcsr import KCSR, MKCSR, SKCSR, AutoSegmenter, ExactSegmenter, FastSegmenter

ESTIMATORS = [
    AutoSegmenter(),
    ExactSegmenter(),
    FastSegmenter(),
    KCSR(),
    SKCSR(n_epochs=5),
    MKCSR(n_epochs=5),
]
CANNOT_PASS = {
    "check_clustering": "it shuffles the rows, and wants the clusters found all the same",
    "check_fit1d": "it wants an array of shape (n,) refused, which is a signal of one channel",
}
X, TRUTH = steps([30, 40, 35])


@pytest.fixture(params=ESTIMATORS, ids=repr)
def estimator(request):
    return type(request.param)(**request.param.get_params())


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_scikit_learns_own_checks(estimator):
    results = check_estimator(estimator, expected_failed_checks=CANNOT_PASS, on_fail=None)
    assert len(results) > 35
    assert [one for one in results if one["status"] == "failed"] == []
    assert all(one["status"] == "xfail" for one in results if one["expected_to_fail"])
    check_dataframe_column_names_consistency(type(estimator).__name__, estimator)


def test_a_grid_search_finds_the_count(estimator):
    def score(model, X, y=None):
        return -abs(np.size(model.change_points_) - len(TRUTH))

    rows = np.arange(len(X))
    search = GridSearchCV(estimator, {"n_segments": [2, 3, 4]}, scoring=score, cv=[(rows, rows)])
    assert search.fit(X).best_params_ == {"n_segments": 3}


@pytest.mark.parametrize("routing", [False, True])
def test_a_pipeline_hands_on_the_columns_names(estimator, routing):
    pipeline = make_pipeline(StandardScaler(), estimator.set_params(n_segments=3))
    with config_context(enable_metadata_routing=routing):
        labels = pipeline.set_output(transform="pandas").fit_predict(X)
    np.testing.assert_array_equal(labels, estimator.labels_)
    assert estimator.feature_names_in_.tolist() == ["x0", "x1", "x2"]
    assert is_clusterer(pipeline)
    assert "n_segments=3" in estimator_html_repr(pipeline)


@pytest.mark.parametrize("kind", [KCSR, SKCSR, MKCSR])
def test_the_papers_estimators_are_scikit_learns_own_kind(kind):
    model = kind(3, sigma=2.0, balance=0.1)
    assert isinstance(model, BaseEstimator)
    assert isinstance(model, ClusterMixin)
    assert repr(model) == f"{kind.__name__}(balance=0.1, n_segments=3, sigma=2.0)"
    assert "text/html" in model._repr_mimebundle_()
    assert model.get_metadata_routing().fit.requests == {}
    with pytest.raises(ValueError, match="Invalid parameter 'width'"):
        model.set_params(width=1)


def test_estimators_with_equal_arguments_stay_distinct(estimator):
    assert len({estimator, type(estimator)(**estimator.get_params())}) == 2


def test_a_short_fit_imports_no_slow_package():
    script = """
import sys, kcsr
for kind in (kcsr.AutoSegmenter, kcsr.ExactSegmenter, kcsr.FastSegmenter):
    repr(kind().fit([0.0] * 50 + [1.0] * 50))
print(*{"numba", "pandas", "scipy", "sklearn"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""
