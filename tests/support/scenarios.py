"""Short scenarios, written as a user would write them."""

from windpump.bench.scenario import parse_scenario


def scenario_text(duration, *events, machine="rope-pump", wind="8.5 m/s", more=""):
    """An event is `(at, fault)` or `(at, fault, lasts)`."""
    lines = [f'machine = "{machine}"', f'duration = "{duration}"', f"wind = '{wind}'", more]
    for event in events:
        lines.append("[[events]]")
        lines += [
            f'{key} = "{value}"'
            for key, value in zip(("at", "fault", "lasts"), event, strict=False)
        ]
    return "\n".join(lines)


def scenario(duration, *events, **keys):
    return parse_scenario(scenario_text(duration, *events, **keys), "test")
