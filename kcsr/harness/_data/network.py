"""Probes and downloads that never wait long. Its libraries are imported on first use."""

import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from threading import Thread
from urllib.parse import urlsplit

PROBE_SECONDS = 5.0
STALL_SECONDS = 30.0
RETRY_PAUSES = (1.0, 2.0)
PASSING_STATUSES = {408, 429, 500, 502, 503, 504}


class DownloadError(Exception):
    """An address did not give what it should. The message is a short reason."""


def probe(urls: Iterable[str]) -> dict[str, int]:
    """Ask all addresses at once, and return the HTTP status of those that answer in time."""
    import requests

    statuses = {}

    def ask(url: str) -> None:
        with suppress(OSError, ValueError):
            statuses[url] = requests.head(url, timeout=PROBE_SECONDS).status_code

    # A name look-up has no time-out, so the threads are daemons that can be left behind.
    threads = [Thread(target=ask, args=[url], daemon=True) for url in set(urls)]
    for thread in threads:
        thread.start()
    deadline = time.monotonic() + PROBE_SECONDS
    for thread in threads:
        thread.join(max(0, deadline - time.monotonic()))
    return dict(statuses)


class Downloads:
    """Downloads each address at most once into a scratch folder, and remembers failing hosts."""

    def __init__(self, urls: Iterable[str], scratch: Path) -> None:
        self._scratch = scratch
        self._outcomes: dict[str, Path | DownloadError] = {}
        one_per_host = {_host(url): url for url in urls}
        self._answering = {_host(url) for url in probe(one_per_host.values())}
        self._retried_in_vain: set[str] = set()

    def get(self, url: str) -> Path:
        if url not in self._outcomes:
            try:
                self._outcomes[url] = self._download(url, self._scratch / str(len(self._outcomes)))
            except DownloadError as error:
                self._outcomes[url] = error
        outcome = self._outcomes[url]
        if isinstance(outcome, DownloadError):
            raise outcome
        return outcome

    def _download(self, url: str, target: Path) -> Path:
        import pooch
        import requests

        from kcsr._core.progress import progress_bar

        host = _host(url)
        if host not in self._answering:
            raise DownloadError("no answer")
        for pause in (0, *(() if host in self._retried_in_vain else RETRY_PAUSES)):
            time.sleep(pause)
            try:
                with progress_bar(urlsplit(url).path.rpartition("/")[2], total=1) as bar:
                    pooch.HTTPDownloader(bar, 1 << 16, timeout=STALL_SECONDS)(url, target, None)
                return target
            except requests.HTTPError as error:
                status = getattr(error.response, "status_code", None)
                reason = f"HTTP {status}"
                if status not in PASSING_STATUSES:
                    raise DownloadError(reason) from error
            except (requests.RequestException, ValueError) as error:
                reason = f"the transfer failed ({type(error).__name__})"
        self._retried_in_vain.add(host)
        if not probe([url]):
            self._answering.remove(host)
        raise DownloadError(reason)


def _host(url: str) -> str:
    return "://".join(urlsplit(url)[:2])
