"""Hosts that limit requests, played by servers on loopback."""

import hashlib
import subprocess
import sys
import time
from email.utils import formatdate

import pytest
from file_server import FileServer, Reply

from kcsr.harness import MissingData, Source
from kcsr.harness._data import network as _network
from kcsr.harness._data.download import cache_folder, fetch, reachable

GOOD = b"1,2,3\n"
SHA256 = hashlib.sha256(GOOD).hexdigest()
START = 2_000_000_000


class Clock:
    """Stands in for the module `time`, and sleeps in no time."""

    def __init__(self):
        self.now, self.sleeps = START, []

    def time(self):
        return self.now

    def sleep(self, seconds):
        self.sleeps.append(seconds)
        self.now += seconds

    def __getattr__(self, name):
        return getattr(time, name)


def limit(retry_after=None, status=429):
    return Reply(status=status, retry_after=None if retry_after is None else str(retry_after))


def offer(server, name, *replies):
    return Source(name, SHA256, [server.offer(name, *replies)])


def try_again(seconds):
    moment = time.strftime("%Y-%m-%d %H:%M:%S", time.localtime(START + seconds + 1))
    return f"limits requests; try again after {moment}"


@pytest.fixture(autouse=True)
def settings(tmp_path, monkeypatch):
    monkeypatch.setenv("KCSR_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.delenv("KCSR_MIRROR", raising=False)
    monkeypatch.delenv("KCSR_OFFLINE", raising=False)
    _network._say.cache_clear()


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(_network, "time", Clock())
    return _network.time


@pytest.fixture
def server():
    with FileServer() as server:
        yield server


@pytest.mark.parametrize(
    ("reply", "seconds"),
    [
        (limit(20), 20),
        (limit(300), 300),
        (limit(20, status=503), 20),
        (limit(formatdate(START + 90, usegmt=True)), 90),
        (limit(time.asctime(time.gmtime(START + 90))), 90),
        (limit(formatdate(START - 90, usegmt=True)), 1),
        (limit(0), 1),
        (limit(-5), 1),
        (limit(), 60),
        (limit("soon"), 60),
        (limit("nan"), 60),
        (limit("Mon, 01 Jan 99999 00:00:00 GMT"), 60),
    ],
)
def test_the_wait_is_as_told_and_is_shown(reply, seconds, server, clock, capsys):
    assert fetch("set", [offer(server, "a", reply, GOOD)])["a"].read_bytes() == GOOD
    assert (clock.sleeps, server.downloads["a"]) == ([seconds], 2)
    assert f"{server.server_port} limits requests; waiting {seconds} s" in capsys.readouterr().err


def test_waits_do_not_use_up_the_retries(server, clock):
    fault = Reply(status=500)
    assert fetch("set", [offer(server, "a", *[limit(20)] * 3, fault, fault, GOOD)])
    assert clock.sleeps == [20, 20, 20, 1, 2]


def test_a_host_that_always_names_a_short_wait_is_asked_ever_more_rarely(server, clock, capsys):
    with pytest.raises(MissingData, match=try_again(255 + 300)):
        fetch("set", [offer(server, "a", limit(0))])
    assert clock.sleeps == [1, 2, 4, 8, 16, 32, 64, 128]
    assert try_again(255 + 300) in capsys.readouterr().err


def test_the_limit_is_for_all_files_together_and_what_arrived_is_kept(server, clock):
    sources = [offer(server, name, limit(120), GOOD) for name in "abcde"]
    with pytest.raises(MissingData, match=f"c, d, e: .*{try_again(240 + 300)}") as raised:
        fetch("set", sources)
    assert server.downloads == {"a": 2, "b": 2, "c": 1}
    assert sorted(path.name for path in (cache_folder() / "set").iterdir()) == ["a", "b"]
    assert len(raised.value.urls) == 3

    clock.now += 299
    with pytest.raises(MissingData, match=try_again(240 + 300)):
        fetch("set", sources)
    assert server.downloads.total() == 5

    clock.now += 1
    assert len(fetch("set", sources)) == 5
    assert server.downloads == dict.fromkeys("abcde", 2)


@pytest.mark.parametrize(("told", "seconds"), [(3600, 3600), ("9" * 400, 86_400)], ids=["1h", "9s"])
def test_a_long_wait_stops_all_requests_until_then(told, seconds, server, clock, capsys):
    first, other = offer(server, "a", limit(told), GOOD), offer(server, "b", GOOD)
    for name, source in {"one": first, "other": other}.items():
        with pytest.raises(MissingData, match=try_again(seconds)):
            fetch(name, [source])
        assert not reachable(source.urls)
    assert (clock.sleeps, server.downloads.total(), server.probes) == ([], 1, 0)
    assert capsys.readouterr().err.count(try_again(seconds)) == 1

    clock.now += seconds
    assert reachable(first.urls)
    assert fetch("one", [first])


def test_another_host_is_still_asked(server, clock):
    with FileServer() as second:
        urls = [server.offer("a", limit(3600)), second.offer("a", GOOD)]
        with pytest.warns(UserWarning, match="limits requests"):
            assert fetch("set", [Source("a", SHA256, urls)])
        assert reachable(urls)


def test_the_planner_stops_at_the_first_refusal_and_downloads_heed_it(server, clock):
    server.head_reply = limit(40)
    sources = [offer(server, str(index), GOOD) for index in range(30)]
    assert not reachable(source.urls[0] for source in sources)
    assert (server.probes, server.downloads.total()) == (1, 0)
    assert fetch("set", sources[:2])
    assert clock.sleeps == [40]


def test_a_cache_that_takes_no_note_still_stops_the_requests(server, clock):
    cache_folder().write_text("a file")
    with pytest.raises(MissingData, match=f"a, b: .*{try_again(3600)}"):
        fetch("set", [offer(server, name, limit(3600)) for name in "ab"])
    assert server.downloads.total() == 1


def test_a_damaged_note_is_ignored(server, clock):
    source = offer(server, "a", limit(3600), GOOD)
    with pytest.raises(MissingData):
        fetch("set", [source])
    for note in cache_folder().glob(".hosts/*/*"):
        note.write_bytes(b"\xff")
    assert fetch("set", [source])


def start_fetching(source):
    program = (
        "from kcsr.harness import Source\nfrom kcsr.harness._data.download import fetch\n"
        f"fetch('set', [{source!r}])"
    )
    return subprocess.Popen([sys.executable, "-c", program], stderr=subprocess.PIPE, text=True)


@pytest.mark.parametrize(("told", "said"), [(200, "waiting"), (3600, "try again after")])
def test_a_process_heeds_what_another_was_told(told, said, server):
    for source in offer(server, "a", limit(told)), offer(server, "b", GOOD):
        with start_fetching(source) as process:
            is_said = any(f"limits requests; {said}" in line for line in process.stderr)
            process.kill()
        assert is_said
    assert server.downloads == {"a": 1}
