"""All methods of a configuration. A variant is another method with some parameters fixed."""

from dataclasses import replace
from pathlib import Path

from kcsr.harness._plan.choices import in_words
from kcsr.harness._plan.config import Config, read_yaml
from kcsr.harness._plan.locations import WORKFLOW
from kcsr.harness._plan.registry import Method, by_name, find_methods
from kcsr.harness._store.records import Values


def all_methods(config: Config) -> dict[str, Method]:
    """By name, each followed by its variants."""
    methods = find_methods(Path.cwd(), config["estimators"], config["commands"])
    taken = {name.casefold() for name in [*methods, *config["variants"]]}
    found = list(methods.values())
    for name, entry in read_yaml(WORKFLOW / "variants.yaml").items():
        base = methods.get(entry["method"])
        if base and base.group != "user" and name.casefold() not in taken:
            found.append(_variant(name, base, entry["parameters"], base.group))
    for name, entry in config["variants"].items():
        known = {method.name: method for method in found}
        if entry["method"] not in known:
            raise ValueError(
                f"variants.{name}: unknown method {entry['method']!r}; "
                f"valid ones: {', '.join(known)}"
            )
        found.append(_variant(name, known[entry["method"]], entry["parameters"], "user"))
    places = list(methods)
    found.sort(key=lambda method: places.index(method.variant_of or method.name))
    return by_name(found, "method", [])


def _variant(name: str, base: Method, parameters: Values, group: str) -> Method:
    origin, parameters = base.variant_of or base.name, base.parameters | parameters
    varied = replace(base, name=name, variant_of=origin, parameters=parameters, given_group=group)
    return replace(varied, description=f"{origin} with {in_words(parameters)}.")
