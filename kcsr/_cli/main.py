"""The `kcsr` command. Nothing slow is imported before the arguments are parsed."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from kcsr import __version__
from kcsr._cli import reproduce, segment_arguments, watch_arguments
from kcsr._cli.interrupt import INTERRUPTED, prompt_interrupt
from kcsr._cli.messages import problem_of, say_error

CLOSED_PIPE = 141  # what a shell reports for a program that SIGPIPE ended


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # the locale may lack a name's letters
    try:
        status = _run(argv)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes at exit
        return CLOSED_PIPE
    except (OSError, ValueError, MemoryError) as error:
        say_error(problem_of(error))
        return 1


def _run(argv: Sequence[str] | None) -> int:
    parser = argparse.ArgumentParser(prog="kcsr", description="Kernel segmentation of sequences.")
    parser.add_argument("--version", action="version", version=f"kcsr {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, module, summary in [
        ("segment", segment_arguments, "cut your own files into segments"),
        ("watch", watch_arguments, "print each change of a live signal as it comes"),
        ("reproduce", reproduce, "build the paper's tables and figures in the current folder"),
    ]:
        module.add_arguments(commands.add_parser(name, help=summary, description=summary))
    arguments, extra = parser.parse_known_args(argv)
    if arguments.command == "reproduce":
        return reproduce.run(arguments, extra)
    if arguments.command == "watch":
        from kcsr._cli import watch

        return watch.run(parser.parse_args(argv))  # which refuses anything extra

    if unknown := [word for word in extra if word.startswith("-") and word != "-"]:
        commands.choices["segment"].error(f"unrecognized arguments: {' '.join(unknown)}")
    arguments.files += extra  # files after an option
    with prompt_interrupt():
        from kcsr._cli import segment

        return segment.run(arguments)
