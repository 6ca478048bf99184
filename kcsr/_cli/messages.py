"""Text for the terminal."""

import argparse
import re
import sys

from kcsr._cli import label_arguments, reading_arguments

_OPTION = re.compile(r"`(\w+)`")


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def with_flags(message: str) -> str:
    """Spell the readers' options as flags; the configuration has them as keys."""
    parser = argparse.ArgumentParser()
    reading_arguments.add_arguments(parser)
    label_arguments.add_arguments(parser)
    flags = {name: f"--{name.replace('_', '-')}" for name in vars(parser.parse_args([]))}
    return _OPTION.sub(lambda match: flags.get(match[1], match[0]), message)


def printable(text: str) -> str:
    """Keep control characters in a file's text from acting on the terminal."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)
