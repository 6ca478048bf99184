"""Many recordings: on all cores, in their order, and each failure costs only its own."""

import copy
import io
import sys
import traceback
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, redirect_stderr, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from kcsr._cli.messages import problem_of
from kcsr._cli.results import Answer, Failure
from kcsr._cli.workers import NoAnswer, in_workers
from kcsr._readers.formats import STANDARD_INPUT, is_fragile
from kcsr._readers.signal import Signal

# A worker's start takes about as long as cutting so many tiny recordings, or so many bytes.
RECORDINGS_A_START, BYTES_A_START = 10, 200_000
# Its memory, roughly: for the libraries, and for each byte of the recording.
WORKER_BYTES, BYTES_A_BYTE = 200e6, 10
STREAM_FOLDERS = [Path("/dev"), Path("/dev/fd"), Path("/proc/self/fd")]

Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class Batch:
    read: Callable[[Path], Sequence[Signal]]
    answer: Callable[[Signal], Answer]
    jobs: int
    has_groups: bool
    is_foreign: bool  # the method would start a process for each recording anyway

    def run(self, paths: list[Path]) -> Generator[Answer | Failure, None, None]:
        """The workers get files, or else the groups of each file, if that repays their start."""
        is_shared = not any(map(_is_stream, paths))
        if is_shared and not (self.has_groups and len(paths) < self.jobs):
            sizes, fragile = zip(*map(_size_and_fragility, paths), strict=True)
            if count := self._worth(sizes, sum(fragile)):
                yield from _shared(self._of_file, paths, list(map(str, paths)), count, "files")
                return
        for path in paths:
            signals = attempt(str(path), partial(self.read, path))
            if isinstance(signals, Failure):
                yield signals
            elif count := self._worth([one.features.nbytes for one in signals]):
                sent, names = list(map(sendable, signals)), [one.name for one in signals]
                yield from _shared(self._of_group, sent, names, count, "groups")
            else:
                yield from map(self._of_signal, signals)

    def _worth(self, sizes: Sequence[int], n_fragile: int = 0) -> int:
        """How many workers to start; none for little work."""
        starts = len(sizes) / RECORDINGS_A_START + sum(sizes) / BYTES_A_START
        starts += len(sizes) if self.is_foreign else n_fragile
        if (useful := min(len(sizes), int(starts))) < 2:
            return 0
        import psutil  # a single file starts sooner without it

        room = psutil.virtual_memory().available / (WORKER_BYTES + BYTES_A_BYTE * max(sizes))
        return min(useful, self.jobs, max(1, int(room)))

    def _of_file(self, path: Path) -> list[Answer | Failure]:
        signals = attempt(str(path), partial(self.read, path))
        return [signals] if isinstance(signals, Failure) else list(map(self._of_signal, signals))

    def _of_group(self, signal: Signal) -> list[Answer | Failure]:
        return [self._of_signal(signal)]

    def _of_signal(self, signal: Signal) -> Answer | Failure:
        return attempt(signal.name, partial(self.answer, signal))


def attempt(name: str, work: Callable[[], Outcome]) -> Outcome | Failure:
    try:
        return work()
    except BrokenPipeError:
        raise
    except (ValueError, OSError, MemoryError) as error:
        problem = problem_of(error)
        return Failure(name, problem if problem.startswith(name) else f"{name}: {problem}")
    except Exception as error:  # a fault of kcsr's, which must not cost the other recordings
        traceback.print_exc()
        return Failure(name, f"{name}: {type(error).__name__}: {error}")


def sendable(signal: Signal) -> Signal:
    """Without the text of its whole file, which only the messages about its cells need."""
    _ = signal.suspicions  # the last of those; the copy keeps them
    sent = copy.copy(signal)
    sent.table = replace(signal.table, source=None)
    return sent


def _shared(
    work: Callable[[Any], list[Answer | Failure]],
    items: Sequence[object],
    names: list[str],
    count: int,
    kind: str,
) -> Iterator[Answer | Failure]:
    replies = in_workers(partial(_with_notes, work), items, count, f"{len(items):,} {kind}")
    with closing(replies):
        for name, reply in zip(names, replies, strict=True):
            if isinstance(reply, NoAnswer):
                causes = "the file may be damaged, or memory short (see --jobs)"
                yield Failure(name, f"{name}: its process {reply}; {causes}")
            else:
                sys.stderr.write(reply[1])
                yield from reply[0]


def _with_notes(work: Callable[[Any], Outcome], item: object) -> tuple[Outcome, str]:
    """The parent prints them, so that those of two recordings never mix."""
    with redirect_stderr(io.StringIO()) as notes:
        return work(item), notes.getvalue()


def _is_stream(path: Path) -> bool:
    """Whether another process would read something else under this name."""
    return path == STANDARD_INPUT or path.parent in STREAM_FOLDERS


def _size_and_fragility(path: Path) -> tuple[int, bool]:
    with suppress(OSError):  # reading it will tell
        return path.stat().st_size, is_fragile(path)
    return 0, False
