"""A value that one stage takes from an earlier one: `{ from = "drive.motor_torque" }`."""

from collections.abc import Mapping

from windpump.elements.calculator.own_rows import choose
from windpump.elements.tasks.given import BadKey, refuse_if, with_si_unit
from windpump.elements.tasks.solve import round_up
from windpump.elements.tasks.units import key_of, si_unit
from windpump.errors import InputError
from windpump.inputs.quantities import parse_quantity
from windpump.inputs.toml_layout import KeyPath

_OPTIONS = ("from", "times", "round_up_to")
# For each earlier stage, its given values and its figures, by their names with units.
Earlier = Mapping[str, Mapping[str, object]]


def resolve(
    node: object, earlier: Earlier, sources: dict[KeyPath, str], path: KeyPath = ()
) -> object:
    """The tables with each link replaced by its value. `sources` learns where each came from."""
    if isinstance(node, list):
        return [resolve(item, earlier, sources, (*path, n)) for n, item in enumerate(node)]
    if not isinstance(node, dict):
        return node
    if path and "from" in node:
        value = _follow(node, earlier, path)
        times = f" x {node['times']:g}" if "times" in node else ""
        sources[path] = f"from {node['from']}{times}{', rounded up' * ('round_up_to' in node)}"
        return value
    return {key: resolve(item, earlier, sources, (*path, key)) for key, item in node.items()}


def _follow(link: dict[str, object], earlier: Earlier, path: KeyPath) -> object:
    for option in link:
        refuse_if(
            option not in _OPTIONS, (*path, option), f"is not known. {choose(option, _OPTIONS)}"
        )
    (stage, _, key), blamed = str(link["from"]).rpartition("."), (*path, "from")
    if stage not in earlier:
        hint = choose(stage, earlier) if earlier else "There is none before this."
        raise BadKey(blamed, f'names no earlier stage. Write it like "stage.key". {hint}')
    names = {key_of(name): name for name in earlier[stage]}
    refuse_if(key not in names, blamed, f"names nothing in that stage. {choose(key, names)}")
    name, value = names[key], earlier[stage][names[key]]
    if len(link) > 1:
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise BadKey(blamed, "is not a number, so it cannot be multiplied or rounded.")
        value *= _positive(link.get("times", 1), "", (*path, "times"))
        if "round_up_to" in link:
            step = _positive(link["round_up_to"], si_unit(name), (*path, "round_up_to"))
            value = round_up(value / step) * step
    return with_si_unit(name, value)


def _positive(written: object, unit: str, path: KeyPath) -> float:
    refuse_if(not unit and type(written) not in (int, float), path, "must be a plain number.")
    try:
        value = parse_quantity(str(written), unit)
    except InputError as error:
        raise BadKey(path, f"cannot be used: {error}") from None
    refuse_if(value <= 0, path, "must be more than 0.")
    return value
