import json
import math
from dataclasses import asdict

import numpy as np
import pytest
from scipy import stats

from kcsr.harness._plan.registry import find_methods
from kcsr.harness._present.tables.growth import exponent
from kcsr.harness._steps import growth
from kcsr.harness._store.files import read_json


def test_each_length_is_really_run(tmp_path):
    seen = tmp_path / "seen"
    (tmp_path / "baselines").mkdir()
    (tmp_path / "baselines/counts.py").write_text(
        "def segment(X):\n"
        f"    print(len(X), file=open({json.dumps(str(seen))}, 'a'))\n"
        "    return X[:, 0] > 0\n"
        "def memory(n, d):\n"
        "    return 1000 * n * n\n"
    )
    job = {"method": asdict(find_methods(tmp_path)["counts"]), "code": "", "environment": None}
    job |= {"budget": {"memory_mb": 2000, "seconds": 60}, "cache": tmp_path / "cache"}
    job |= {"published": [], "rerun": False}
    growth.main(job | {"growth_seconds": 60, "output": tmp_path / "growth.json"})

    points = read_json(tmp_path / "growth.json")["points"]
    assert [point["status"] for point in points] == ["ok", "ok", "ok", "memory"] + ["ok"] * 6
    assert seen.read_text().split() == ["250", "500", "1000"] * 3


def climbed(cost):
    rng = np.random.default_rng(0)
    return growth.climb(
        lambda n, _: {"n": n, "status": "ok", "seconds": cost(n) * rng.lognormal(0, 0.05)}, 1.0
    )


@pytest.mark.parametrize("power", [1, 2])
def test_the_interval_is_that_of_a_regression_on_the_repeats(power):
    points = climbed(lambda n: (n / 20_000) ** power)
    fit = stats.linregress(*np.log([(one["n"], one["seconds"]) for one in points[-9:]]).T)
    slope, error = exponent(points, "seconds")
    assert (slope, error) == pytest.approx((fit.slope, stats.t.ppf(0.975, 7) * fit.stderr))
    assert slope == pytest.approx(power, abs=0.1)


@pytest.mark.parametrize("fixed", [0.2, 0.8])
def test_fixed_costs_give_no_slope(fixed):
    assert math.isnan(exponent(climbed(lambda n: fixed + n / 1e6), "seconds")[0])


def test_noise_gives_no_slope():
    times = {250: 0.01, 500: 0.9, 1000: 0.2, 2000: 0.5}
    points = [{"n": n, "status": "ok", "seconds": seconds} for n, seconds in times.items()]
    assert math.isnan(exponent(points, "seconds")[0])
