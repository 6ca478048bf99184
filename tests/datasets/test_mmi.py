"""The MMI loader, on videos and XML made here in the database's layout."""

import sys

import numpy as np
import pytest
from mmi_copy import BLANK_FRAME, N_FRAMES, USABLE, make_mmi_copy, markers_xml, smile, write_session
from support import dataset

from kcsr._core.segments import change_points_from
from kcsr.harness import MissingData

CHANGES = [5, 9, 15, 19]


def load(folder, **options):
    return list(dataset("mmi").load({}, folder=folder and str(folder), **options))


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    return make_mmi_copy(tmp_path_factory.mktemp("my mmi"))


@pytest.fixture(scope="module")
def loaded(copy):
    with pytest.warns(UserWarning) as caught:
        return load(copy), "\n".join(str(warning.message) for warning in caught)


def test_the_smiles_of_the_papers_subjects_are_found(loaded):
    recordings, warned = loaded
    assert [r.name for r in recordings] == list(USABLE)
    assert [change_points_from(r.labels).tolist() for r in recordings] == list(USABLE.values())
    assert all(set(r.labels) == set(range(5)) for r in recordings)
    assert all(r.extras["frames"].shape == (5, 96, 96) for r in recordings)
    assert "session 40 cannot be used: its AU12 markers do not give the five phases" in warned
    assert "subjects [14, 17] have no usable AU12 session" in warned


def test_whitening_keeps_only_dimensions_that_the_frames_span(loaded):
    recordings, warned = loaded
    features = np.concatenate([r.features for r in recordings])
    rank = 3 * N_FRAMES - 2  # one is lost to the mean, one to the repeated face
    np.testing.assert_allclose(np.cov(features.T), np.eye(rank), atol=1e-8)
    assert f"span {rank} dimensions" in warned


def test_a_turned_video_gives_the_same_face_as_an_upright_one(loaded):
    upright, turned, _ = (r.extras["frames"][0].ravel() for r in loaded[0])
    assert np.corrcoef(upright, turned)[0, 1] > 0.95


def test_a_frame_without_a_face_repeats_its_neighbour(loaded):
    recordings, warned = loaded
    features = recordings[2].features
    np.testing.assert_allclose(features[BLANK_FRAME], features[BLANK_FRAME - 1], atol=1e-8)
    assert f"S006-004.avi shows no face in 1 of {N_FRAMES} frames" in warned


def test_alignment_leaves_the_smile_as_the_main_change(copy):
    (recording,) = load(copy / "Sessions", sessions=[43], dimension=3, whiten=False)
    assert recording.features.shape == (N_FRAMES, 3)
    first = recording.features[:, 0]
    apex, neutral = first[recording.labels == 2], first[recording.labels % 4 == 0]
    assert abs(apex.mean() - neutral.mean()) > 4 * neutral.std()


def test_subjects_can_be_chosen(copy):
    assert [r.name for r in load(copy, subjects=[1], dimension=5)] == ["43-S001-001"]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"sessions": [40]}, ValueError, "session 40 .* five phases"),
        ({"sessions": [41]}, ValueError, "session 41 .* no AU12 markers"),
        ({"sessions": [7, 99]}, MissingData, "lacks the MMI sessions 99"),
        ({"subjects": [17]}, MissingData, "no usable AU12 session"),
        ({"subjects": ["S002"]}, ValueError, "subjects must be numbers"),
        ({"subjects": [2], "sessions": [7]}, ValueError, "not both"),
        ({"dimension": 0}, ValueError, "dimension=0"),
        ({"whiten": "no"}, ValueError, "whiten='no'"),
    ],
)
def test_bad_choices_are_named(copy, options, error, message):
    with pytest.raises(error, match=message):
        load(copy, **options)


def test_bad_videos_are_named(tmp_path):
    frames, xml = smile(CHANGES), markers_xml(CHANGES)
    write_session(tmp_path, 1, "S002-001", np.zeros_like(frames), xml)
    write_session(tmp_path, 2, "S002-002", frames[:10], xml)
    (write_session(tmp_path, 3, "S002-003", frames, xml) / "S002-003.avi").write_text("junk")
    (write_session(tmp_path, 4, "S002-004", frames, xml) / "S002-004.avi").unlink()
    messages = ["no face in 24 of 24", "reach frame 20 of 10", "cannot be decoded", "no <stem>.avi"]
    for number, message in enumerate(messages, start=1):
        with pytest.raises(ValueError, match=f"session {number} .*{message}"):
            load(tmp_path, sessions=[number])


def session_with(folder, xml):
    (folder / "S002-001-oao_aucs.xml").write_text(xml)
    return dataset("mmi").Session(folder)


@pytest.mark.parametrize(
    "xml",
    [
        markers_xml(CHANGES),
        markers_xml(CHANGES).replace('<Marker Type="0" Frame="1"/>', ""),
        markers_xml(CHANGES).replace("<Coding>", '<Coding xmlns="urn:example">'),
        markers_xml(CHANGES).replace('Type="0" Frame="1"', 'Type="2" Frame="12"'),
    ],
    ids=["plain", "no first marker", "namespace", "repeated and out of order"],
)
def test_markers_give_change_points(tmp_path, xml):
    assert session_with(tmp_path, xml).change_points() == CHANGES


@pytest.mark.parametrize(
    ("xml", "message"),
    [
        (markers_xml(CHANGES)[:-5], "not readable XML"),
        (markers_xml(CHANGES, unit="12L"), "no AU12 markers"),
        (markers_xml(CHANGES).replace('"10"', '"?"'), "integer Type or Frame"),
        (markers_xml([0, 9, 15, 19]), "five phases"),
        (markers_xml([5, 9, 9, 19]), "five phases"),
        (markers_xml([*CHANGES, 21, 22, 23, 24]), "five phases"),
    ],
)
def test_bad_markers_are_named(tmp_path, xml, message):
    with pytest.raises(ValueError, match=message):
        session_with(tmp_path, xml).change_points()


def test_without_a_copy_the_reason_is_the_licence():
    with pytest.raises(MissingData, match="agreement") as raised:
        load(None)
    assert raised.value.reason == "needs licence"


def test_a_wrong_folder_is_named(tmp_path):
    with pytest.raises(MissingData, match="typo holds no Sessions"):
        load(tmp_path / "typo")


def test_without_the_libraries_the_message_names_the_extra(tmp_path, monkeypatch):
    (tmp_path / "Sessions" / "1").mkdir(parents=True)
    monkeypatch.delitem(sys.modules, f"{dataset('mmi').__name__}.faces", raising=False)
    monkeypatch.setitem(sys.modules, "cv2", None)
    with pytest.raises(MissingData, match=r"\[mmi\]"):
        load(tmp_path)
