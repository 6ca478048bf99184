import json
from dataclasses import asdict

from kcsr.harness._plan.registry import find_methods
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
    job = {"method": asdict(find_methods(tmp_path)["counts"]), "sources": [], "growth_seconds": 60}
    job |= {"budget": {"memory_mb": 2000, "seconds": 60}, "cache": tmp_path / "cache"}
    growth.main(job | {"output": tmp_path / "growth.json"})

    points = read_json(tmp_path / "growth.json")["points"]
    assert [point["status"] for point in points] == ["ok", "ok", "ok", "memory"]
    assert seen.read_text().split() == ["250", "500", "1000"]
