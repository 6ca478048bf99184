"""The lines of an input that is still being written, each as soon as it is whole."""

import os
import select
import stat
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

STDIN, STDOUT = 0, 1
READ_BYTES = 1 << 16
LONGEST_LINE = 1 << 20  # bytes
POLL_SECONDS = 0.05
KEPT_BYTES = 256  # of what was last read, by which a file is known to be still the same

Report = Callable[[str], None]


class Line(NamedTuple):
    number: int  # from 1, in its own file
    text: str


def follow(path: Path, report: Report) -> Iterator[list[Line]]:
    """All lines that have come, again and again. A pipe ends, but a file may always grow."""
    if str(path) == "-":
        yield from _lines(_pieces_of_pipe(STDIN), report, ends_whole=True)
    elif not stat.S_ISREG(path.stat().st_mode):
        with path.open("rb") as pipe:
            yield from _lines(_pieces_of_pipe(pipe.fileno()), report, ends_whole=True)
    else:
        while True:
            yield from _lines(_pieces_of_file(path, report), report, ends_whole=False)


def _lines(pieces: Iterator[bytes], report: Report, ends_whole: bool) -> Iterator[list[Line]]:
    count, rest, last_byte = 0, b"", b""
    for piece in pieces:
        # A line ends at once at \r, whose \n may come with the next piece.
        text = rest + (piece.removeprefix(b"\n") if last_byte == b"\r" else piece)
        whole, last_byte = text.splitlines(), piece[-1:]
        rest = b"" if last_byte in b"\r\n" else whole.pop()
        # A file that is emptied under its writer fills up with zeros to the old length.
        rest = rest.lstrip(b"\0")[: LONGEST_LINE + 1]
        yield _decoded(whole, count, report)
        count += len(whole)
    if rest and ends_whole:
        yield _decoded([rest], count, report)
    elif rest:
        report(f"line {count + 1} is skipped: it was never finished")


def _decoded(whole: list[bytes], count: int, report: Report) -> list[Line]:
    lines = []
    for number, line in enumerate(whole, count + 1):
        if len(line) > LONGEST_LINE:
            report(f"line {number} is skipped: it is longer than {LONGEST_LINE:,} bytes")
        elif (text := line.decode(errors="replace").lstrip("\ufeff\0")).strip():
            lines.append(Line(number, text))
    return lines


def _pieces_of_pipe(descriptor: int) -> Iterator[bytes]:
    while True:
        _wait(None, descriptor)
        if not (piece := os.read(descriptor, READ_BYTES)):
            return
        yield piece


def _pieces_of_file(path: Path, report: Report) -> Iterator[bytes]:
    """Until the file is truncated, or another has taken its name."""
    with path.open("rb") as file:
        descriptor, place, kept = file.fileno(), 0, b""
        while True:
            # Asked first, so that the old file's last lines are read before it is left.
            is_replaced = _is_replaced(path, descriptor)
            # Its size would not tell, once it has grown back.
            found = os.pread(descriptor, len(kept) + READ_BYTES, place - len(kept))
            if not found.startswith(kept):
                return report("it was truncated, and is read from its start")
            if piece := found[len(kept) :]:
                place, kept = place + len(piece), found[-KEPT_BYTES:]
                yield piece
            elif is_replaced:
                return report("it was replaced, and the new file is read from its start")
            _wait(0 if piece else POLL_SECONDS)


def _is_replaced(path: Path, descriptor: int) -> bool:
    """While the new file is empty, the writer may still hold the old one."""
    try:
        named = path.stat()
    except FileNotFoundError:
        return False
    return named.st_size > 0 and not os.path.samestat(named, os.fstat(descriptor))


def _wait(seconds: float | None, *inputs: int) -> None:
    """Also notices that nobody reads the output any more, which no change may come to show."""
    events = select.poll()
    events.register(STDOUT, 0)
    for descriptor in inputs:
        events.register(descriptor, select.POLLIN)
    ready = dict(events.poll(None if seconds is None else 1000 * seconds))
    if ready.get(STDOUT, 0) & (select.POLLERR | select.POLLHUP):
        raise BrokenPipeError
