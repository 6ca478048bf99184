"""Text for the terminal."""

import argparse
import re
import sys
from functools import cache

from kcsr._cli import label_arguments, reading_arguments

_OPTION = re.compile(r"`(\w+)`")


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def say_error(problem: str) -> None:
    say(f"kcsr: error: {problem}")


def problem_of(error: Exception) -> str:
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else str(error)
    return with_flags(str(error)) or "out of memory"


def with_flags(message: str) -> str:
    """Spell the readers' options as flags; the configuration has them as keys."""
    return _OPTION.sub(lambda match: _flags().get(match[1], match[0]), message)


@cache
def _flags() -> dict[str, str]:
    parser = argparse.ArgumentParser()
    reading_arguments.add_arguments(parser)
    label_arguments.add_arguments(parser)
    return {name: f"--{name.replace('_', '-')}" for name in vars(parser.parse_args([]))}


def printable(text: str) -> str:
    """Keep control characters in a file's text from acting on the terminal."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)
