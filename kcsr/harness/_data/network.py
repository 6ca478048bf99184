"""Downloads that retry, and say why they failed. Its libraries are imported on first use."""

import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from urllib.parse import urlsplit

CONNECT_SECONDS = 5.0
STALL_SECONDS = 30.0
RETRY_PAUSES = (1.0, 2.0)
PASSING_STATUSES = {408, 429, 500, 502, 503, 504}
HEAD_REFUSED = {403, 405, 501}


class DownloadError(Exception):
    """An address did not give what it should. The message is a short reason."""


def any_offered(urls: Iterable[str]) -> bool:
    """Ask all addresses at once whether their file is there, without fetching it."""
    addresses = set(urls)
    answers: SimpleQueue[bool] = SimpleQueue()
    # A name look-up has no time-out, so the threads are daemons that can be left behind.
    for address in addresses:
        Thread(
            target=lambda url: answers.put(_is_offered(url)), args=[address], daemon=True
        ).start()
    deadline = time.monotonic() + 2 * CONNECT_SECONDS
    with suppress(Empty):
        return any(answers.get(timeout=max(0, deadline - time.monotonic())) for _ in addresses)
    return False


def _is_offered(url: str) -> bool:
    import requests

    for method in ("HEAD", "GET"):  # some servers and proxies drop or refuse HEAD
        with (
            suppress(OSError, ValueError),
            requests.request(method, url, stream=True, timeout=CONNECT_SECONDS) as response,
        ):
            if response.status_code not in HEAD_REFUSED:
                return response.ok
    return False


class Downloads:
    """Downloads each address at most once into a scratch folder, and remembers failing hosts."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        self._outcomes: dict[str, Path | DownloadError] = {}
        self._unreachable: dict[str, str] = {}  # the reason, for hosts that answered no attempt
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
        """pooch transfers. Its own retries would also repeat a 404, and for every file."""
        import pooch
        import requests

        from kcsr._core.progress import progress_bar

        host = "://".join(urlsplit(url)[:2])
        if host in self._unreachable:
            raise DownloadError(self._unreachable[host])
        responses: list[requests.Response] = []
        options = {
            "timeout": (CONNECT_SECONDS, STALL_SECONDS),
            "hooks": {"response": lambda response, **_: responses.append(response)},
        }
        for pause in (0, *RETRY_PAUSES):
            time.sleep(pause)
            try:
                with progress_bar(urlsplit(url).path.rpartition("/")[2], total=1) as bar:
                    pooch.HTTPDownloader(bar, 1 << 16, **options)(url, target, None)
                return target
            except requests.HTTPError as error:
                reason = f"HTTP {responses[-1].status_code} {responses[-1].reason}"
                if responses[-1].status_code not in PASSING_STATUSES:
                    raise DownloadError(reason) from error
            except (OSError, ValueError) as error:
                if getattr(error, "errno", None):  # the disk's; those of requests have none
                    raise
                reason = _describe(error, has_answered=bool(responses))
            if responses and host in self._retried_in_vain:
                break
        if responses:
            self._retried_in_vain.add(host)
        else:
            self._unreachable[host] = reason
        raise DownloadError(reason)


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
