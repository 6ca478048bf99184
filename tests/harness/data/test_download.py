"""Fetching raw files, and every way in which it goes wrong, against servers on loopback."""

import hashlib
import io
import shutil
import socket
import ssl
import subprocess
import sys
import threading
import zipfile

import pytest
from file_server import FileServer, Reply

from kcsr.harness import MissingData, Source
from kcsr.harness._data import network as _network
from kcsr.harness._data.download import cache_folder, fetch, reachable

GOOD = b"1,2,3\n" * 100
FAULTS = {
    "truncated": (Reply(GOOD[:50], missing_bytes=550), "transfer failed", 3),
    "stalled": (Reply(GOOD[:50], missing_bytes=550, stalls=True), "transfer failed", 3),
    "short": (Reply(GOOD[:50]), "wrong checksum", 1),
    "corrupt": (Reply(GOOD[::-1]), "wrong checksum", 1),
    "html": (Reply(b"<html>Please sign in</html>"), "wrong checksum", 1),
    "404": (Reply(status=404), "HTTP 404", 1),
    "503": (Reply(status=503), "HTTP 503", 3),
}


def source(*urls, name="a.csv"):
    return Source(name, hashlib.sha256(GOOD).hexdigest(), urls)


def put(path, content=GOOD):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def files_in(folder):
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())


@pytest.fixture(autouse=True)
def settings(tmp_path, monkeypatch):
    monkeypatch.setenv("KCSR_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("KCSR_MIRROR", str(tmp_path / "mirror"))
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.delenv("KCSR_OFFLINE", raising=False)
    monkeypatch.setattr(_network, "RETRY_PAUSES", (0, 0))


@pytest.fixture
def server():
    with FileServer() as server:
        yield server


@pytest.fixture
def silent_host(monkeypatch):
    """A port that never answers, as when packets are dropped."""
    monkeypatch.setattr(_network, "STALL_SECONDS", 0.5)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener


def test_a_file_is_downloaded_once(server, tmp_path):
    sources = [source(server.offer("a", GOOD))]
    for _ in range(2):
        assert fetch("set", sources) == {"a.csv": tmp_path / "cache/set/a.csv"}
    assert (tmp_path / "cache/set/a.csv").read_bytes() == GOOD
    assert (server.downloads["a"], server.probes) == (1, 0)


def test_a_named_file_comes_before_the_mirror_and_the_mirror_before_the_cache(tmp_path):
    own = put(tmp_path / "my data #1" / "b.csv")
    mirrored = put(tmp_path / "mirror/set/a.csv")
    put(tmp_path / "cache/set/a.csv")
    assert fetch("set", [source(own.as_uri())]) == {"a.csv": own}
    assert fetch("set", [source()]) == {"a.csv": mirrored}


def test_offline_touches_no_server_and_says_how_to_supply_the_file(server, monkeypatch):
    monkeypatch.setenv("KCSR_OFFLINE", "1")
    url = server.offer("a", GOOD)
    with pytest.raises(MissingData, match=r"(?s)a\.csv: KCSR_OFFLINE.*KCSR_MIRROR") as raised:
        fetch("set", [source(url)])
    assert raised.value.urls == []
    assert not reachable([url])
    assert (server.downloads["a"], server.probes) == (0, 0)


@pytest.mark.parametrize("place", ["mirror", "cache"])
def test_a_stored_file_with_a_wrong_checksum_is_named_and_not_used(place, server, tmp_path):
    bad = put(tmp_path / place / "set/a.csv", b"edited")
    with pytest.raises(MissingData) as raised:
        fetch("set", [source()])
    assert f"{bad} has a wrong checksum" in str(raised.value)
    assert bad.read_bytes() == b"edited"

    with pytest.warns(UserWarning, match="wrong checksum") as caught:
        files = fetch("set", [source(server.offer("a", GOOD))])
    assert str(bad) in str(caught[0].message)
    assert files["a.csv"].read_bytes() == GOOD


@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_address_leaves_nothing_and_the_next_is_tried(
    fault, server, tmp_path, monkeypatch
):
    reply, reason, attempts = FAULTS[fault]
    if reply.stalls:
        monkeypatch.setattr(_network, "STALL_SECONDS", 0.3)
    bad = server.offer("bad", reply)
    with pytest.raises(MissingData, match=rf"a\.csv: 127.*{reason}") as raised:
        fetch("set", [source(bad)])
    assert raised.value.urls == [bad]
    assert server.downloads["bad"] == attempts
    assert files_in(tmp_path) == []

    with pytest.warns(UserWarning, match=reason):
        files = fetch("set", [source(bad, server.offer("good", GOOD))])
    assert files["a.csv"].read_bytes() == GOOD
    assert files_in(tmp_path) == ["cache/set/a.csv"]


def test_a_passing_fault_is_retried(server):
    url = server.offer("a", FAULTS["503"][0], FAULTS["truncated"][0], GOOD)
    assert fetch("set", [source(url)])["a.csv"].read_bytes() == GOOD


def test_a_failing_host_is_not_retried_for_every_file(server):
    sources = [source(server.offer(name, Reply(status=503)), name=name) for name in "abc"]
    with pytest.raises(MissingData, match=r"a, b, c: 127.*HTTP 503"):
        fetch("set", sources)
    assert server.downloads == {"a": 3, "b": 1, "c": 1}


def test_files_that_arrive_are_kept_when_another_fails(server, tmp_path):
    lost = server.offer("b", Reply(status=404))
    with pytest.raises(MissingData) as raised:
        fetch("set", [source(server.offer("a", GOOD)), source(lost, name="b.csv")])
    assert raised.value.urls == [lost]
    assert files_in(tmp_path) == ["cache/set/a.csv"]


@pytest.mark.parametrize("folder", ["my data", "repacked"])
def test_an_archive_is_downloaded_once_and_only_its_used_files_are_kept(folder, server, tmp_path):
    members = {f"{folder}/1.csv": GOOD, f"{folder}/2.csv": GOOD, "__MACOSX/._1.csv": b"junk"}
    url = server.offer("all.zip", zipped(members))
    fetch("set", [source(f"{url}#my%20data/{name}", name=name) for name in ("1.csv", "2.csv")])
    assert server.downloads["all.zip"] == 1
    assert files_in(tmp_path) == ["cache/set/1.csv", "cache/set/2.csv"]


def test_an_archive_cannot_write_outside_its_folder(server, tmp_path):
    members = {"../../a.csv": GOOD, "../b.csv": b"x", str(tmp_path / "c.csv"): b"x"}
    fetch("set", [source(server.offer("all.zip", zipped(members)) + "#../../a.csv")])
    assert files_in(tmp_path) == ["cache/set/a.csv"]


@pytest.mark.parametrize(
    ("archive", "reason"),
    [
        (b"<html>Gone</html>", "not a readable zip"),
        (zipped({"a.csv": GOOD})[:-30], "not a readable zip"),
        (zipped({"a.csv": b"edited"}), "wrong checksum"),
        (zipped({"b.csv": GOOD}), "not in the archive"),
    ],
    ids=["html", "truncated", "edited", "absent"],
)
def test_a_faulty_archive_gives_way_to_the_next_address(archive, reason, server, tmp_path):
    urls = server.offer("all.zip", archive) + "#a.csv", server.offer("a", GOOD)
    with pytest.warns(UserWarning, match=reason):
        assert fetch("set", [source(*urls)])["a.csv"].read_bytes() == GOOD
    assert files_in(tmp_path) == ["cache/set/a.csv"]


def test_a_silent_host_is_tried_three_times_for_the_whole_data_set(silent_host):
    address = f"http://127.0.0.1:{silent_host.getsockname()[1]}"
    sources = [source(f"{address}/{index}", name=str(index)) for index in range(15)]
    with pytest.raises(MissingData, match="no answer") as raised:
        fetch("set", sources)
    assert len(raised.value.urls) == 15
    silent_host.setblocking(False)
    for _ in range(3):
        silent_host.accept()[0].close()
    with pytest.raises(BlockingIOError):
        silent_host.accept()


def test_a_silent_host_gives_way_to_the_next(silent_host, server):
    silent = f"http://127.0.0.1:{silent_host.getsockname()[1]}/a"
    with pytest.warns(UserWarning, match="no answer"):
        assert fetch("set", [source(silent, server.offer("a", GOOD))])["a.csv"].is_file()


def test_a_name_look_up_that_hangs_is_left_behind(server, monkeypatch):
    url, released = server.offer("a", GOOD), threading.Event()
    monkeypatch.setattr(_network, "CONNECT_SECONDS", 0.1)
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_: released.wait() and [])
    try:
        assert not reachable([url])
    finally:
        released.set()


def test_reachable_needs_an_address_that_offers_its_file(server):
    lost = server.offer("lost", Reply(status=404))
    assert not reachable([])
    assert not reachable([lost, server.offer("busy", Reply(status=503))])
    assert reachable([lost, server.offer("all.zip", GOOD) + "#a.csv"])
    assert server.downloads.total() == 0


@pytest.mark.parametrize("head", [Reply(dropped=True), Reply(delay=60), Reply(status=405)])
def test_a_host_that_mishandles_head_is_still_used(head, server, monkeypatch):
    monkeypatch.setattr(_network, "CONNECT_SECONDS", 1)
    server.head_reply = head
    url = server.offer("a", GOOD)
    assert reachable([url])
    assert fetch("set", [source(url)])["a.csv"].read_bytes() == GOOD


def test_dropped_and_slow_requests_do_not_give_up_a_host(server, monkeypatch):
    monkeypatch.setattr(_network, "CONNECT_SECONDS", 0.2)
    replies = Reply(dropped=True), Reply(dropped=True), Reply(GOOD, delay=0.4)
    assert len(fetch("set", [source(server.offer(n, *replies), name=n) for n in "ab"])) == 2


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_an_untrusted_certificate_is_named_and_the_advice_works(tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext"
    files = ["-keyout", key, "-out", certificate]
    subprocess.run([*command.split(), "subjectAltName=IP:127.0.0.1", *files], check=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    with FileServer(tls) as server:
        sources = [source(server.offer(name, GOOD), name=name) for name in "ab"]
        with pytest.raises(MissingData, match=r"a, b: .*TLS.*self.signed.*REQUESTS_CA_BUNDLE"):
            fetch("set", sources)
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "typo.pem"))
        with pytest.raises(MissingData, match=r"could not be made.*typo\.pem"):
            fetch("set", sources)
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate))
        assert fetch("set", sources)["b"].read_bytes() == GOOD


def test_a_failing_proxy_is_named_without_its_password(server, monkeypatch):
    monkeypatch.setenv("no_proxy", "")
    monkeypatch.delenv("NO_PROXY", raising=False)
    sources = [source(f"https://127.0.0.1:{server.server_port}/a")]
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        for port, cause in [(server.server_port, "407"), (deaf.getsockname()[1], "refused")]:
            monkeypatch.setenv("https_proxy", f"http://me:secret@127.0.0.1:{port}")
            with pytest.raises(MissingData, match=f"proxy failed.*{cause}.*HTTPS_PROXY") as raised:
                fetch("set", sources)
            assert "secret" not in str(raised.value)


def test_a_long_list_of_missing_files_is_cut_short():
    with pytest.raises(MissingData, match="13, 14 and 61 more: there is no address"):
        fetch("set", [source(name=str(index)) for index in range(76)])


def test_a_cache_that_cannot_be_written_is_explained(server, tmp_path):
    put(tmp_path / "cache")
    with pytest.raises(MissingData, match="set KCSR_CACHE"):
        fetch("set", [source(server.offer("a", GOOD))])


@pytest.mark.parametrize(
    ("sources", "message"),
    [
        ([source(name="../a.csv")], "inside the data set's folder"),
        ([source(), source()], "two sources named 'a.csv'"),
        ([Source("a.csv", "0", "file:a.csv")], "must be a list"),
    ],
)
def test_badly_declared_sources_are_refused(sources, message):
    with pytest.raises(ValueError, match=message):
        fetch("set", sources)


def test_the_default_cache_is_the_users(monkeypatch):
    monkeypatch.delenv("KCSR_CACHE")
    assert "kcsr" in cache_folder().parts


def test_importing_loads_no_heavy_library():
    code = "import sys, kcsr.harness._data.download; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"pooch", "requests", "numpy"} & set(loaded)


def test_listed_names_may_hold_spaces_and_folders(server, tmp_path):
    address = server.offer("set/a%20b/c%231.csv", GOOD).removesuffix("a%20b/c%231.csv")
    listing = put(tmp_path / "SHA256SUMS", f"{source().sha256}  a b/c#1.csv\n\n".encode())
    files = fetch("set", Source.listed(listing, address))
    assert files == {"a b/c#1.csv": tmp_path / "cache/set/a b/c#1.csv"}
