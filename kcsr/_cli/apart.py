"""Running a method file in a process of its own, which Ctrl-C can always stop."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

from kcsr._core.progress import progress_bar

TICK_SECONDS = 0.1


def run_apart(name: str, work: Callable[[], Any]) -> Any:
    """Return work(), showing the time it has taken so far."""
    if "fork" not in multiprocessing.get_all_start_methods():
        return work()
    context = multiprocessing.get_context("fork")  # shares the data, without a copy
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_serve, args=(name, work, sender))
    child.start()
    sender.close()
    try:
        with receiver, progress_bar(f"{name} is running", None) as bar:
            bar.bar_format = "{desc}: {elapsed}"
            while not receiver.poll(TICK_SECONDS):
                bar.update()
            kind, outcome = receiver.recv()
    except EOFError:
        child.join()
        raise ValueError(f"{name} crashed with exit status {child.exitcode}") from None
    finally:
        child.kill()
        child.join()
    if kind:
        raise kind(outcome)
    return outcome


def _serve(name: str, work: Callable[[], Any], sender: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends this process
    os.environ["KCSR_PROGRESS"] = "0"  # two bars would overwrite each other
    os.dup2(2, 1)  # what a method prints must not mix with the result
    sys.stdout = sys.stderr
    try:
        sender.send((None, work()))
    except MemoryError as error:
        sender.send((MemoryError, str(error)))
    except ValueError as error:
        sender.send((ValueError, str(error) if name in str(error) else f"{name}: {error}"))
    except (Exception, SystemExit) as error:
        sender.send((ValueError, f"{name} failed: {type(error).__name__}: {error}"))
