"""Processes that do one piece of work after another, and that Ctrl-C can always stop.

They are new ones: after a fork, macOS's BLAS may crash. The standard library's pool would not do,
since one crash in it fails all the work that is left.
"""

import faulthandler
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from queue import SimpleQueue
from tempfile import TemporaryDirectory
from typing import IO, Any, TypeVar

from tqdm import tqdm

from kcsr._core.progress import progress_bar
from kcsr._core.threads import thread_count, usable_cores

TICK_SECONDS = 0.1
THREAD_LIMITS = ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"]
CHILD = (
    "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN);"  # the parent ends the child
    "from kcsr._cli.workers import serve; serve()"
)
READY = b"kcsr is ready\n"
OVERDUE = "overdue"  # a file in the worker's folder

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_own_folder: Path | None = None  # if this process is a worker


class NoAnswer(ValueError):
    """The process crashed, or did not end in time."""


def in_workers(
    work: Callable[[Item], Outcome], items: Sequence[Item], count: int, description: str
) -> Generator[Outcome | NoAnswer, None, None]:
    """Like map, in `count` processes and with progress. Close it to end them early."""
    # Two bars would overwrite each other.
    environment = os.environ | {"KCSR_PROGRESS": "0", "PYTHONPATH": os.pathsep.join(sys.path)}
    if count > 1:
        share = min(thread_count(), max(1, usable_cores() // count))
        environment |= dict.fromkeys(THREAD_LIMITS, str(share))
    idle: SimpleQueue[_Worker] = SimpleQueue()
    finished = []

    def call(item: Item) -> Outcome | NoAnswer:
        worker = idle.get()
        try:
            return worker.call(item)
        finally:
            finished.append(item)
            idle.put(worker)

    with ExitStack() as stack:  # which ends the processes, then the threads, then the folder
        folder = stack.enter_context(TemporaryDirectory(prefix="kcsr-"))
        threads = ThreadPoolExecutor(count)
        stack.callback(threads.shutdown, cancel_futures=True)
        pickled = pickle.dumps(work)
        for index in range(count):
            worker = _Worker(pickled, Path(folder, str(index)), environment)
            stack.callback(worker.close)
            idle.put(worker)
        bar = stack.enter_context(progress_bar(description, len(items) if len(items) > 1 else None))
        stack.callback(_erase, bar)
        for future in [threads.submit(call, item) for item in items]:
            while wait([future], TICK_SECONDS).not_done:
                _draw(bar, len(finished))
            _erase(bar)  # the caller may print
            yield future.result()
            _draw(bar, len(finished))


def _draw(bar: tqdm, done: int) -> None:
    bar.n = done
    if _is_due(bar):
        bar.refresh()


def _erase(bar: tqdm) -> None:
    if _is_due(bar) and sys.stderr.isatty():
        bar.clear()


def _is_due(bar: tqdm) -> bool:
    return not bar.disable and bar.format_dict["elapsed"] >= bar.delay


class _Worker:
    """A process that starts at its first call, and anew after a crash."""

    def __init__(self, work: bytes, folder: Path, environment: dict[str, str]) -> None:
        folder.mkdir()
        self._work, self._folder = work, folder
        self._environment = environment | {"TMPDIR": str(folder)}  # so that a kill leaves no file
        self._process: Any = None
        self._is_closed, self._lock = False, threading.Lock()

    def call(self, item: object) -> Any:
        request = pickle.dumps(item)
        try:
            if self._process is None:
                self._start()
            self._process.stdin.write(request)
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            if self._process is None:
                raise
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)  # its pipes close before it has a status
        status, overdue = self._end(), self._folder / OVERDUE
        if overdue.exists() and overdue.read_bytes():
            overdue.unlink()
            return NoAnswer("did not end in time")
        return NoAnswer(f"crashed with exit status {status}")

    def close(self) -> None:
        """From any thread. A call that waits then returns."""
        with self._lock:
            self._is_closed, process = True, self._process
        if process:
            process.kill()
            process.wait()

    def _start(self) -> None:
        if hasattr(signal, "pthread_sigmask"):  # for the moment before the child ignores Ctrl-C
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        with self._lock:
            if self._is_closed:
                raise EOFError
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", CHILD, self._folder],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=self._environment,
            )
        for line in self._process.stdout:  # a site's own start-up code may print
            if line.endswith(READY):
                break
        self._process.stdin.write(self._work)

    def _end(self) -> int:
        with self._lock:
            process, self._process = self._process, None
        process.kill()
        for pipe in (process.stdout, process.stdin):
            with suppress(OSError):
                pipe.close()
        return process.wait()


def is_worker() -> bool:
    return _own_folder is not None


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """In a worker: end it if the block takes longer, even within compiled code."""
    if _own_folder is None or math.isinf(seconds):
        yield
        return
    with (_own_folder / OVERDUE).open("w") as file:
        faulthandler.dump_traceback_later(seconds, file=file, exit=True)
        try:
            yield
        finally:
            faulthandler.cancel_dump_traceback_later()


def serve() -> None:
    global _own_folder
    _own_folder = Path(sys.argv[1])
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What a method reads or prints must not mix with these.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    threading.Thread(target=_end_with_parent, args=[os.getppid()], daemon=True).start()
    with suppress(EOFError, BrokenPipeError):  # the parent is gone
        _reply(replies, READY)
        work = pickle.load(requests)
        while True:
            _reply(replies, pickle.dumps(work(pickle.load(requests))))
    os._exit(1)


def _reply(pipe: IO[bytes], message: bytes) -> None:
    sys.stdout.flush()  # the process will be killed, with no time for it
    pipe.write(message)
    pipe.flush()


def _end_with_parent(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)
