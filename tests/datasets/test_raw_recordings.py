"""The comparison's data sets, and our covering, against figures that others have published."""

import hashlib
import json

import numpy as np
import pandas as pd
import pytest
import wfdb
from scipy.io import savemat
from support import ROOT, dataset, real_recordings

from kcsr._core.segments import equal_split
from kcsr.harness._data.download import fetch
from kcsr.harness._data.recordings import check_recording
from kcsr.metrics import change_point_covering

REFERENCE = ROOT / "tests" / "reference"
HALVES = dict.fromkeys(["tssb", "tcpd", "mocap", "rtt", "hapt", "gaze"], "development")
HALVES |= dict.fromkeys(["utsa", "skab", "actrectut", "swimming", "occupancy", "lithology"], "test")
HALVES |= dict.fromkeys(["bees", "gesture", "oil_wells", "fibrillation", "stress", "songs"], "test")
HALVES |= dict.fromkeys(["sleep", "beats"], "development")


def covering(recording, found):
    return change_point_covering(recording.change_points, found, len(recording.features))


def equal_parts(checked):
    return equal_split(len(checked.features), len(np.unique(checked.labels)))


@pytest.mark.parametrize(
    ("name", "n_series", "lengths", "widths", "n_changes", "n_recurring", "no_change", "equal"),
    [
        ("tssb", 75, (240, 20_700), {1}, 190, 10, 0.401, 0.805),
        ("tcpd", 27, (15, 816), {1, 2}, 64, 0, 0.540, 0.645),
        ("mocap", 9, (4579, 10_617), {4}, 65, 9, 0.138, 0.666),
        ("rtt", 50, (1646, 12_001), {1}, 1047, 0, 0.175, 0.413),
        ("hapt", 10, (15_550, 20_994), {6}, 309, 10, 0.045, 0.533),
        ("gaze", 34, (453, 4989), {2}, 1583, 34, 0.117, 0.365),
        ("utsa", 32, (2000, 40_000), {1}, 39, 1, 0.512, 0.800),
        ("skab", 34, (745, 1327), {8}, 66, 32, 0.415, 0.547),
        ("actrectut", 2, (31_392, 32_577), {10}, 84, 2, 0.076, 0.322),
        ("swimming", 11, (1652, 8343), {9}, 46, 11, 0.358, 0.488),
        ("occupancy", 3, (2665, 9752), {4}, 114, 3, 0.214, 0.232),
        ("lithology", 7, (2284, 8676), {5}, 747, 7, 0.062, 0.314),
        ("bees", 6, (602, 1124), {3}, 117, 0, 0.057, 0.644),
        ("gesture", 7, (1073, 1834), {18}, 388, 7, 0.034, 0.454),
        ("oil_wells", 16, (1703, 28_679), {2, 4, 5, 6, 7}, 29, 0, 0.547, 0.583),
        ("fibrillation", 6, (9779, 82_903), {2}, 21, 6, 0.409, 0.606),
        ("stress", 20, (18_175, 20_255), {5}, 140, 20, 0.140, 0.700),
        ("songs", 12, (3250, 6842), {24}, 103, 0, 0.145, 0.608),
        ("sleep", 12, (672, 1246), {10}, 1503, 12, 0.029, 0.340),
        ("beats", 16, (3121, 4013), {1}, 690, 16, 0.037, 0.486),
    ],
)
def test_sizes_and_the_scores_that_cost_nothing(
    name, n_series, lengths, widths, n_changes, n_recurring, no_change, equal, mirror, monkeypatch
):
    monkeypatch.setenv("KCSR_MIRROR", str(mirror))
    monkeypatch.setenv("KCSR_OFFLINE", "1")
    loaded = dataset(name).load(fetch(name, dataset(name).SOURCES))
    recordings = list(map(check_recording, loaded))
    n, d = zip(*(r.features.shape for r in recordings), strict=True)
    assert (len(recordings), (min(n), max(n)), set(d)) == (n_series, lengths, widths)
    assert not any(r.extras for r in recordings)
    assert sum(len(r.change_points[0]) for r in recordings) == n_changes
    assert sum(len(set(r.states)) < len(r.states) for r in recordings if r.states) == n_recurring
    scores = np.mean([[covering(r, []), covering(r, equal_parts(r))] for r in recordings], axis=0)
    assert scores == pytest.approx([no_change, equal], abs=5e-4)


@pytest.mark.parametrize(
    ("name", "states"),
    [
        ("hapt", set(range(13))),
        ("gaze", set(range(1, 7))),
        ("sleep", {"wake", "N1", "N2", "N3", "REM"}),
        ("beats", {"P", "QRS", "T", "between"}),
        ("skab", {0, 1}),
        ("swimming", set(range(-1, 6))),
        ("lithology", {30000, 65000, 65030, 70000, 70032, 80000, 99000}),
        ("gesture", {"Rest", "Preparation", "Stroke", "Hold", "Retraction"}),
        ("fibrillation", {"normal", "fibrillation"}),
        ("stress", {"Relax", "PhysicalStress", "CognitiveStress", "EmotionalStress"}),
    ],
)
def test_the_states_to_learn_keep_their_sources_names(name, states, mirror):
    assert "learn" in dataset(name).BENCHMARKS
    assert {state for r in real_recordings(name, mirror) for state in r.states} == states


def test_clasps_published_change_points_get_their_published_covering(mirror):
    published = pd.read_csv(REFERENCE / "tssb_clasp.csv", index_col=0, keep_default_na=False)
    scores = {
        r.name: covering(r, list(map(int, published.change_points[r.name].split())))
        for r in real_recordings("tssb", mirror)
    }
    assert scores == pytest.approx(published.covering.to_dict(), abs=5.1e-4)
    assert np.mean(list(scores.values())) == pytest.approx(0.855, abs=5e-4)


def test_no_change_gets_its_published_covering_under_several_annotators(mirror):
    published = pd.read_csv(REFERENCE / "tcpd_default_covering.csv", index_col=0)
    recordings = [r for r in real_recordings("tcpd", mirror) if r.name in published.index]
    scores = {r.name: covering(r, []) for r in recordings}
    assert scores == pytest.approx(published.zero.to_dict(), abs=5.1e-4)


def test_tcpds_nulls_are_interpolated_and_the_rest_stays_raw(tmp_path):
    content = {
        "annotations.json": {"coal": {"6": [2], "7": []}, "absent": {"6": [1]}},
        "coal.json": {"series": [{"raw": [10, None, 30, 5]}, {"raw": [None, 1, 2, 3]}]},
    }
    for name, value in content.items():
        (tmp_path / name).write_text(json.dumps(value))
    (coal,) = dataset("tcpd").load({name: tmp_path / name for name in content})
    assert coal.features.T.tolist() == [[10, 20, 30, 5], [1, 1, 2, 3]]
    assert coal.change_points == [[2], []]


def test_tcpds_addresses():
    paths = {source.name: source.urls[0].split("/", 6)[6] for source in dataset("tcpd").SOURCES}
    assert paths["annotations.json"] == "annotations.json"
    assert paths["nile.json"] == "datasets/nile/nile.json"


def load(name, folder, content):
    """A data set's checked recordings, from small files in its format."""
    for file, text in content.items():
        (folder / file).write_text(text, encoding="latin-1")
    files = {path.name: path for path in sorted(folder.iterdir())}
    return list(map(check_recording, dataset(name).load(files)))


def test_the_halves():
    halves = {name: getattr(dataset(name), "HALF", None) for name in HALVES}
    assert halves == HALVES


def test_rtt_keeps_failure_codes_and_ignores_a_mark_on_the_first_row(tmp_path):
    (trace,) = load("rtt", tmp_path, {"7.csv": "epoch;rtt;cp\na;9.5;1\nb;-3;0\nc;20;1\n"})
    assert trace.features.ravel().tolist() == [9.5, -3, 20]
    assert (trace.change_points, trace.states) == ([[2]], None)


def test_hapt_counts_from_one_and_makes_the_unlabelled_a_state(tmp_path):
    content = {
        "acc_exp03_user02.txt": "1 2 3\n" * 7,
        "gyro_exp03_user02.txt": "4 5 6\n" * 7,
        "labels.txt": "3 2 5 2 3\n3 2 7 4 5\n4 2 1 1 7\n",
    }
    (person,) = load("hapt", tmp_path, content)
    assert person.features[0].tolist() == [1, 2, 3, 4, 5, 6]
    assert (person.change_points, person.states) == ([[1, 3, 5]], [0, 1, 2, 0])


def test_gaze_has_mns_states_and_the_finer_coders_count(tmp_path):
    for coder, labels in {"MN": [1, 1, 2, 2, 1, 1, 4], "RA": [1, 2, 3, 3, 1, 1]}.items():
        table = np.column_stack([np.tile(np.arange(5.0), (len(labels), 1)), labels])
        savemat(tmp_path / f"trial_labelled_{coder}.mat", {"ETdata": {"pos": table, "rate": 500}})
    (trial,) = load("gaze", tmp_path, {})
    assert trial.features.tolist() == [[3, 4]] * 6
    assert (trial.change_points, trial.states) == ([[2, 4], [1, 2, 4]], [0, 1, 0])
    assert len(set(trial.labels)) == 4


def test_lithology_keeps_the_longest_whole_stretch(tmp_path):
    curves = ["DEPT", "FORCE_2020_LITHOFACIES_LITHOLOGY", "RDEP", "DTC", "NPHI", "RHOB", "GR"]
    rows = ["0 7 1 1 1 1 1", "1 7 1 1 -999.25 1 1", "-999.25 7 100 4 3 2 1", "3 9 2 8 7 6 5"]
    lines = ["# Sør", "~Curve", *(f"{name} .m : x" for name in curves), "#==", "~Ascii", *rows]
    (well,) = load("lithology", tmp_path, {"1 A.las": "\n".join(lines)})
    assert well.features.tolist() == [[1, 2, 3, 4, 2], [5, 6, 7, 8, 0.30103]]
    assert (well.name, well.change_points) == ("1 A", [[1]])


def as_yielded(name, folder):
    """The only recording of the files in a folder. Unchecked, it still has its states' names."""
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    (one,) = dataset(name).load({path.relative_to(folder).as_posix(): path for path in paths})
    check_recording(one)
    return one


def write_wfdb(folder, name, channels, extension, samples, symbols, notes=None):
    """A record whose digital values count up, with its three files in two folders."""
    values = np.arange(10 * len(channels)).reshape(10, -1)
    each = {"units": "mV", "fmt": "16", "adc_gain": 200.0, "baseline": 7}
    fields = {key: [value] * len(channels) for key, value in each.items()}
    wfdb.wrsamp(name, 100, sig_name=channels, d_signal=values, write_dir=folder, **fields)
    wfdb.wrann(name, extension, np.array(samples), list(symbols), aux_note=notes, write_dir=folder)
    (folder / "cache").mkdir()
    (folder / f"{name}.dat").rename(folder / "cache" / f"{name}.dat")
    return values


def test_bees_ignores_a_mark_on_the_first_row(tmp_path):
    savemat(tmp_path / "dance.mat", {"Y": np.eye(4, 3), "L": [[1], [0], [1], [0]]})
    (dance,) = load("bees", tmp_path, {})
    assert (dance.features.shape, dance.change_points, dance.states) == ((4, 3), [[2]], None)


def test_gesture_reads_two_spellings_as_one_phase(tmp_path):
    rows = ["1," * 18 + f"99,{phase}" for phase in ("Rest", "Preparation", "Preparação", "Rest")]
    text = "\n".join(["x," * 18 + "timestamp,phase", *rows])
    (tmp_path / "a1_raw.csv").write_text(text, encoding="latin-1")
    story = as_yielded("gesture", tmp_path)
    assert (story.name, story.features.tolist()) == ("a1", [[1] * 18] * 4)
    assert list(story.change_points) == [1, 3]
    assert list(story.states) == ["Rest", "Preparation", "Rest"]


def test_oil_wells_fills_holes_and_drops_dead_sensors(tmp_path):
    rows = ["timestamp,P,empty,stuck,T,class", "a,,,5,1,", "b,2,,5,,0", "c,3,,,4,", "d,,,5,6,101"]
    (tmp_path / "WELL.csv").write_text("\n".join(rows))
    well = as_yielded("oil_wells", tmp_path)
    assert well.features.tolist() == [[2, 1], [2, 1], [3, 4], [3, 6]]
    assert (list(well.change_points), list(well.states)) == ([3], [0, 101])


def test_fibrillation_starts_normal_and_ignores_beats_and_the_last_sample(tmp_path):
    notes = ["(AFIB", "None", "(N", "(AFL", "(N"]
    values = write_wfdb(tmp_path, "data_1", ["I", "II"], "atr", [2, 3, 5, 7, 9], "+N+++", notes)
    heart = as_yielded("fibrillation", tmp_path)
    assert (heart.features.tolist(), list(heart.change_points)) == (values.tolist(), [2, 5, 7])
    assert list(heart.states) == ["normal", "fibrillation", "normal", "flutter"]


def test_stress_names_each_stage_from_its_note_on(tmp_path):
    notes = ["Relax", "PhysicalStress", "Relax"]
    values = write_wfdb(tmp_path, "S1_AccTempEDA", list("abcde"), "atr", [1, 4, 8], '"""', notes)
    person = as_yielded("stress", tmp_path)
    assert (person.name, person.features.tolist()) == ("S1", values.tolist())
    assert (list(person.change_points), list(person.states)) == ([4, 8], notes)


def test_songs_cuts_at_the_first_row_of_each_section(tmp_path):
    sections = ["0.0\tsilence", "21\tA, intro", "22\tB, verse", "24.5\tB'', verse", "27\tZ"]
    others = ["28\t| A:maj |", "29\tA:maj", "30\tfadeout, | C |", "33\tend"]
    silences = ["30.2\tsilence", "30.4\tsilence", "39.5\tsilence"]
    content = {
        "chordino/0001/bothchroma.csv": [f",{time}" + ",0.5" * 24 for time in range(40)],
        "salami_chords/0001/salami_chords.txt": ["# tonic: C", "", *sections, *others, *silences],
    }
    for name, lines in content.items():
        (path := tmp_path / f"billboard-2.0-{name}").parent.mkdir(parents=True)
        path.write_text("\n".join(lines))
    song = as_yielded("songs", tmp_path)
    assert (song.name, song.features.tolist()) == ("0001", [[0.5] * 24] * 40)
    assert (list(song.change_points), song.states) == ([22, 25, 27, 31], None)


def test_sleep_keeps_the_night_and_up_to_sixty_rows_around_it(tmp_path):
    stages = np.repeat([0, 1, 0, 4, 0], [10, 2, 3, 4, 100])
    np.savez(tmp_path / "SC1.npz", X=np.tile(np.arange(18), (len(stages), 1)), y=stages)
    night = as_yielded("sleep", tmp_path)
    assert night.features.tolist() == [[0, 1, 2, 3, 4, 9, 10, 11, 12, 13]] * 79
    assert list(night.change_points) == [10, 12, 15, 19]
    assert list(night.states) == ["wake", "N1", "wake", "REM", "wake"]


def test_beats_runs_from_the_first_wave_to_the_last(tmp_path):
    values = write_wfdb(tmp_path, "1", ["i", "ii"], "ii", [1, 2, 3, 4, 5, 6, 6, 7, 8], "(p)(N)(t)")
    heart = as_yielded("beats", tmp_path)
    assert heart.features.tolist() == values[1:8, 1:].tolist()
    assert list(heart.change_points) == [2, 3, 5]
    assert list(heart.states) == ["P", "between", "QRS", "T"]


def test_the_generated_series_are_the_same_on_every_machine():
    recordings = list(dataset("generated_no_change").load({}))
    assert len(recordings) == 20
    assert not any(r.change_points for r in recordings)
    # Published runs are reused only for the same bytes.
    content = b"".join(r.features.tobytes() for r in recordings)
    assert hashlib.sha256(content).hexdigest()[:16] == "8dcce1636514dca7"
