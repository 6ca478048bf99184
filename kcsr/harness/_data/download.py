"""Verified raw files: from the user's own folders, the cache or the network, in that order."""

import os
import shutil
import warnings
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from urllib.parse import unquote, urldefrag, urlsplit
from urllib.request import url2pathname

from kcsr.harness._data.dataset_types import MissingData, Source
from kcsr.harness._data.network import DownloadError, Host, any_offered, hosts_of
from kcsr.harness._store.files import atomic, file_sha256

MOST_NAMES = 15  # of missing files, in one line of a message


def offline() -> bool:
    return os.environ.get("KCSR_OFFLINE", "").strip().lower() not in ("", "0", "false", "no", "off")


def cache_folder() -> Path:
    if folder := os.environ.get("KCSR_CACHE"):
        return Path(folder).expanduser().resolve()
    import pooch

    return Path(pooch.os_cache("kcsr"))


def reachable(urls: Iterable[str]) -> bool:
    """Whether any of the addresses offers its file now. Takes ten seconds at most."""
    return not offline() and any_offered((urldefrag(url).url for url in urls), cache_folder())


def fetch(dataset: str, sources: Sequence[Source]) -> dict[str, Path]:
    """Return a path with the right checksum for each source's name, or raise MissingData."""
    _check_names(dataset, sources)
    problems: dict[str, list[str]] = {source.name: [] for source in sources}
    found = {s.name: path for s in sources if (path := _find_locally(dataset, s, problems[s.name]))}
    wanted = [source for source in sources if source.name not in found]
    if wanted and not offline():
        from kcsr._core.progress import progress_bar

        with (
            TemporaryDirectory(prefix="kcsr-") as scratch,
            progress_bar(f"downloading {dataset}", total=len(wanted)) as bar,
        ):
            hosts = hosts_of(_remote_urls(wanted), cache_folder())
            for source in wanted:
                target = cache_folder() / dataset / source.name
                if _download(source, target, hosts, Path(scratch), problems[source.name]):
                    found[source.name] = target
                bar.update()

    for name, path in found.items():
        if problems[name]:
            warnings.warn(f"{name}: {'; '.join(problems[name])}. Using {path}.", stacklevel=2)
    if missing := [source for source in wanted if source.name not in found]:
        urls = [] if offline() else _remote_urls(missing)
        raise MissingData(_explain(dataset, missing, problems), urls=urls)
    return {source.name: found[source.name] for source in sources}


def _check_names(dataset: str, sources: Sequence[Source]) -> None:
    names = [source.name for source in sources]
    for name in (dataset, *names):
        if Path(name).anchor or ".." in Path(name).parts or not Path(name).name:
            raise ValueError(f"{name!r} must be a name inside the data set's folder")
    for source in sources:
        if names.count(source.name) > 1:
            raise ValueError(f"{dataset} has two sources named {source.name!r}")
        if isinstance(source.urls, str):
            raise ValueError(f"the urls of {source.name} must be a list, got {source.urls!r}")


def _remote_urls(sources: Iterable[Source]) -> list[str]:
    return [url for source in sources for url in source.urls if not url.startswith("file:")]


def _find_locally(dataset: str, source: Source, problems: list[str]) -> Path | None:
    """The files that `file:` addresses name are read in place, also offline."""
    named = [Path(url2pathname(urlsplit(u).path)) for u in source.urls if u.startswith("file:")]
    mirror = os.environ.get("KCSR_MIRROR")
    folders = [Path(mirror).expanduser().resolve()] if mirror else []
    for path in named + [folder / dataset / source.name for folder in (*folders, cache_folder())]:
        try:
            if file_sha256(path) == source.sha256.lower():
                return path
            problems.append(f"{path} has a wrong checksum and is not used")
        except (FileNotFoundError, NotADirectoryError):
            if path in named:
                problems.append(f"{path} does not exist")
        except OSError as error:
            problems.append(f"{path} cannot be read ({error.strerror})")
    return None


def _download(
    source: Source, target: Path, hosts: dict[str, Host], scratch: Path, problems: list[str]
) -> bool:
    """Try each address; `target` appears only once its checksum is right."""
    for url in _remote_urls([source]):
        address, member = urldefrag(url)
        try:
            downloaded = hosts[url].download(address, scratch)
            with atomic(target) as temporary:
                if member:
                    _extract(downloaded, unquote(member), temporary)
                else:
                    shutil.copyfile(downloaded, temporary)
                if file_sha256(temporary) != source.sha256.lower():
                    raise DownloadError("wrong checksum")
            return True
        except DownloadError as error:
            problems.append(f"{hosts[url].name}: {error}")
        except OSError as error:
            problems.append(
                f"cannot be stored ({error.strerror}); set KCSR_CACHE to another folder"
            )
            break
    return False


def _extract(archive: Path, member: str, target: Path) -> None:
    """Copy one member to a path of our own: names in the archive never become paths."""
    try:
        with zipfile.ZipFile(archive) as content:
            names = content.namelist()
            # A repacked archive may have renamed its folders.
            namesakes = [n for n in names if PurePosixPath(n).name == PurePosixPath(member).name]
            if not namesakes:
                raise DownloadError("not in the archive")
            chosen = member if member in names else namesakes[0]
            with content.open(chosen) as packed, target.open("wb") as file:
                shutil.copyfileobj(packed, file)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise DownloadError("not a readable zip archive") from error


def _explain(dataset: str, missing: Sequence[Source], problems: dict[str, list[str]]) -> str:
    """Which files are missing, why, and how to supply them; equal reasons share a line."""
    names_by_reason = defaultdict(list)
    for source in missing:
        reasons = list(problems[source.name])
        if not _remote_urls([source]):
            reasons.append("there is no address to download from")
        elif offline():
            reasons.append("KCSR_OFFLINE forbids downloading")
        names_by_reason["; ".join(reasons)].append(source.name)
    lines = [f"{dataset} lacks files that are in neither the mirror nor the cache:"]
    for reason, names in names_by_reason.items():
        more = f" and {len(names) - MOST_NAMES} more" if len(names) > MOST_NAMES else ""
        lines.append(f"  {', '.join(names[:MOST_NAMES])}{more}: {reason}")
    lines.append(
        f"Put them in {cache_folder() / dataset}, or in DIR/{dataset} with KCSR_MIRROR=DIR, "
        "and run the same command again."
    )
    if urls := _remote_urls(missing[:1]):
        lines.append(f"{missing[0].name} comes from {urls[0]}")
    return "\n".join(lines)
