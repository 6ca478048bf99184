"""Prints kcsr's public names with their arguments, and the flags of `kcsr segment`, as JSON."""

import argparse
import inspect
import json

import kcsr
from kcsr import harness, metrics
from kcsr._cli import segment_arguments


def surface():
    found = {}
    for module in (kcsr, metrics, harness):
        for name in module.__all__:
            members = {name: (thing := getattr(module, name))}
            if module is kcsr and inspect.isclass(thing):
                members |= {
                    f"{name}.{key}": getattr(thing, key) for key in dir(thing) if key[0] != "_"
                }
            for key, member in members.items():
                if callable(member):
                    found[f"{module.__name__}.{key}"] = _arguments(member)
    segment_arguments.add_arguments(parser := argparse.ArgumentParser())
    return found | {"kcsr segment": ["*", *parser._option_string_actions]}


def _arguments(function):
    """Those after the star are not known by their place."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # an exception without arguments of its own
        parameters = []
    by_place = [one.name for one in parameters if one.kind == one.POSITIONAL_OR_KEYWORD]
    return [*by_place, "*", *(one.name for one in parameters if one.kind == one.KEYWORD_ONLY)]


if __name__ == "__main__":
    print(
        "{", ",\n".join(json.dumps(dict([item]))[1:-1] for item in surface().items()), "}", sep="\n"
    )
