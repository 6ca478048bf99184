"""Downloads that retry, wait when told to, and say why they failed."""

import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from email.utils import mktime_tz, parsedate_tz
from functools import cache
from math import ceil
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from kcsr.harness._store.files import digest, file_name, write_text

if TYPE_CHECKING:  # requests and pooch load late, so that planning does not wait for them
    from requests import Response

CONNECT_SECONDS = 5.0
STALL_SECONDS = 30.0
RETRY_PAUSES = (1.0, 2.0)
PATIENCE_SECONDS = 300.0  # of waiting for one host, for all files of a data set together
UNTOLD_SECONDS = 60.0  # the wait if a host does not say how long
LONGEST_SECONDS = 86_400.0  # a host that asks for more is asked again after this
PASSING_STATUSES = {408, 500, 502, 503, 504}
HEAD_REFUSED = {403, 405, 501}


class DownloadError(Exception):
    """An address did not give what it should. The message is a short reason."""


class Host:
    """One server, and how it has answered.

    Two times are noted in the cache, where other processes and later calls find them. Until "wait",
    a download waits for the host. Until "stop", which is set when patience runs out, it fails.
    """

    def __init__(self, url: str, cache: Path) -> None:
        self.name = urlsplit(url).netloc.rpartition("@")[2]
        self._notes = cache / ".hosts" / file_name(self.name)
        self._times = {"wait": 0.0, "stop": 0.0}  # also here, as the cache may be read-only
        self._waited = 0.0
        self._given_up = ""  # the reason
        self._retried_in_vain = False
        self._failures: dict[str, str] = {}  # of each address tried; empty if its file arrived

    def download(self, url: str, scratch: Path) -> Path:
        """Each address is fetched at most once, as an archive may hold many of the files."""
        target = scratch / digest(url)
        if url not in self._failures:
            self._failures[url] = self._transfer(url, target)
        if self._failures[url]:
            raise DownloadError(self._failures[url])
        return target

    def _transfer(self, url: str, target: Path) -> str:
        """Return why it failed, if so. pooch's retries would also repeat a 404, for every file."""
        import pooch
        import requests

        from kcsr._core.progress import progress_bar

        responses: list[Response] = []
        options = {
            "timeout": (CONNECT_SECONDS, STALL_SECONDS),
            "hooks": {"response": lambda response, **_: responses.append(response)},
        }
        pauses = list(RETRY_PAUSES)
        while self._wait():
            try:
                with progress_bar(urlsplit(url).path.rpartition("/")[2], total=1) as bar:
                    pooch.HTTPDownloader(bar, 1 << 16, **options)(url, target, None)
                return ""
            except requests.HTTPError:
                refusals = sum(not response.ok for response in responses)
                if self._note_limit(responses[-1], least=2 ** (refusals - 1)):
                    continue
                reason = f"HTTP {responses[-1].status_code} {responses[-1].reason}"
                if responses[-1].status_code not in PASSING_STATUSES:
                    return reason
            except (OSError, ValueError) as error:
                if getattr(error, "errno", None):  # the disk's; those of requests have none
                    raise
                reason = _describe(error, has_answered=bool(responses))
            if not pauses or (responses and self._retried_in_vain):
                self._retried_in_vain, self._given_up = True, "" if responses else reason
                return reason
            time.sleep(pauses.pop(0))
        return self._given_up

    def offers(self, url: str) -> bool:
        """Ask whether a file is there, without fetching it."""
        import requests

        for method in ("HEAD", "GET"):  # some servers and proxies drop or refuse HEAD
            if not self._refusal():
                with (
                    suppress(OSError, ValueError),
                    requests.request(method, url, stream=True, timeout=CONNECT_SECONDS) as answer,
                ):
                    if not self._note_limit(answer) and answer.status_code not in HEAD_REFUSED:
                        return answer.ok
        return False

    def _wait(self) -> bool:
        """Wait as the host has told any of our processes. Return whether it may then be asked."""
        while not self._given_up:
            left = (until := self._until("wait")) - (now := time.time())
            if self._until("stop") > now:
                self._given_up = self._refusal()
            elif left <= 0:
                return True
            elif self._waited + left > PATIENCE_SECONDS:
                self._note("stop", max(left, PATIENCE_SECONDS))
            else:
                _say(f"{self.name} limits requests; waiting {ceil(left)} s, until {_date(until)}")
                self._waited += left
                time.sleep(left)
        return False

    def _refusal(self) -> str:
        """If the host may not be asked now, say until when, and return that as a reason."""
        if (until := max(map(self._until, self._times))) <= time.time():
            return ""
        _say(f"{self.name} limits requests; try again after {_date(until)}")
        return f"it limits requests; try again after {_date(until)}"

    def _note_limit(self, response: "Response", least: float = 1) -> bool:
        """Return whether the answer tells us to wait, and if so note how long."""
        told = response.headers.get("Retry-After", "")
        if is_limit := response.status_code == 429 or (response.status_code == 503 and told != ""):
            self._note("wait", max(least, min(_seconds(told), LONGEST_SECONDS)))
        return is_limit

    def _note(self, kind: str, seconds: float) -> None:
        self._times[kind] = max(self._until(kind), time.time() + seconds)
        with suppress(OSError):
            write_text(self._notes / kind, str(self._times[kind]))

    def _until(self, kind: str) -> float:
        with suppress(OSError, ValueError):
            return max(self._times[kind], float((self._notes / kind).read_text()))
        return self._times[kind]


def hosts_of(urls: Iterable[str], cache: Path) -> dict[str, Host]:
    """Each address's host. Those of one server share it, and so learn from each other's answers."""
    servers: dict[tuple[str, ...], Host] = {}
    return {url: servers.setdefault(urlsplit(url)[:2], Host(url, cache)) for url in urls}


def any_offered(urls: Iterable[str], cache: Path) -> bool:
    """Ask all hosts at once for their files, but each for one file at a time."""
    hosts = hosts_of(urls, cache)
    answers: SimpleQueue[bool] = SimpleQueue()
    deadline = time.monotonic() + 2 * CONNECT_SECONDS

    def ask(host: Host) -> None:
        own = (url for url in hosts if hosts[url] is host and time.monotonic() < deadline)
        answers.put(any(map(host.offers, own)))

    # A name look-up has no time-out, so the threads are daemons that can be left behind.
    for host in (servers := set(hosts.values())):
        Thread(target=ask, args=[host], daemon=True).start()
    with suppress(Empty):
        return any(answers.get(timeout=max(0, deadline - time.monotonic())) for _ in servers)
    return False


def _seconds(retry_after: str) -> float:
    """The header holds either seconds or a date."""
    with suppress(ValueError, OverflowError):
        date = parsedate_tz(retry_after)
        return mktime_tz(date) - time.time() if date else int(retry_after)
    return UNTOLD_SECONDS


def _date(moment: float) -> str:
    return time.strftime("%Y-%m-%d %H:%M:%S %Z", time.localtime(moment + 1))  # never too early


@cache  # the planner asks about the same host for many files and data sets
def _say(message: str) -> None:
    erase_bar = "\r\x1b[K" if sys.stderr and sys.stderr.isatty() else ""
    print(f"{erase_bar}kcsr: {message}", file=sys.stderr, flush=True)


def _describe(error: Exception, has_answered: bool) -> str:
    """What failed, its first cause, and the setting that may cure it."""
    from requests import exceptions

    first: BaseException = error
    while earlier := first.__cause__ or first.__context__:
        first = earlier
    cause = getattr(first, "strerror", None) or first
    if isinstance(error, exceptions.ProxyError):
        return f"the proxy failed ({cause}); check HTTPS_PROXY, HTTP_PROXY and NO_PROXY"
    if isinstance(error, exceptions.SSLError):
        return f"TLS failed ({cause}); REQUESTS_CA_BUNDLE can name your network's certificates"
    if has_answered:
        return f"the transfer failed ({cause})"
    if isinstance(error, exceptions.ConnectionError | exceptions.Timeout):
        return f"no answer ({cause})"
    return f"the request could not be made ({cause})"
