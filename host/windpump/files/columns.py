"""Chooses the columns that hold the wind, its gusts, the rotor speed and the flow."""

import re
from dataclasses import replace
from functools import partial

from windpump.files import names
from windpump.files.families import Family
from windpump.files.names import Column
from windpump.files.numbers import is_number, unit_in
from windpump.files.report import Report
from windpump.files.table import Table
from windpump.inputs.text import near_spelling, shown

L_MIN_PER_UNIT = {"l min": 1.0, "lpm": 1.0, "l s": 60.0, "l h": 1 / 60, "m 3 h": 1000 / 60}
_COMPONENTS = (("ux", "uy"), ("u x", "u y"), ("u", "v"), ("u 10", "v 10"))
_STATISTICS = (names.MEAN, names.DEVIATION, names.PEAK, names.GUST)
_LISTED = 12


def described_columns(table: Table, family: Family) -> list[Column]:
    """The columns, with what a legend in the preamble and units in the cells add to them."""
    width = max(map(len, table.sample))
    columns = family.columns or table.columns or [Column(f"field {n + 1}") for n in range(width)]
    lines = (" ".join(cells) for cells in table.preamble)
    entries = (re.match(r"[# ]*(\w+)(?: *[:=]|  )[-\s]*(.+)", line[:400]) for line in lines)
    legend = {entry[1]: entry[2] for entry in entries if entry}
    if not family.columns and not any(map(_is_speed, columns)):
        columns = _under_groups(columns, table.preamble[-1] if table.preamble else [])
    return [
        replace(
            column,
            unit=cell_unit(table, index) or column.unit,
            detail=column.detail or legend.get(column.name, ""),
        )
        for index, column in enumerate(columns)
    ]


def _under_groups(columns: list[Column], above: list[str]) -> list[Column]:
    """A heading in two rows, such as "Wind" above "Speed" and "Gust"."""
    if sum(map(bool, above)) < 2 or len(above) != len(columns):
        return columns
    return [
        replace(column, name=f"{group} {column.name}".strip())
        for group, column in zip(above, columns, strict=True)
    ]


def cell_unit(table: Table, index: int) -> str:
    """The unit that a column's cells have after their numbers, if it is one that we know."""
    unit = next((unit_in(cell) for cell in table.sampled(index)[:20] if is_number(cell)), "")
    is_known = names.speed_unit(unit) or names.words(unit) in (*L_MIN_PER_UNIT, "rpm")
    return unit if is_known else ""


def choose_wind(
    columns: list[Column], table: Table, family: Family, hint: str | None, report: Report
) -> tuple[int, ...]:
    """The index of the mean wind, or those of its two horizontal components."""
    if hint:
        return _hinted(columns, hint, report)
    means = _best(columns, table, _mean_speeds(columns))
    if len(means) > 1:
        choices = _listing(columns, means)
        if not family.is_mast:
            raise report.refusal(
                f"several columns may be the wind: {choices}. Choose one with --wind-column."
            )
        report.note(f"The first anemometer was read, of {choices}. --wind-column chooses another.")
    if found := tuple(means[:1]) or _components(columns):
        return found
    raise report.refusal(
        f"no column is named as the mean wind. The columns are {_listing(columns)}. "
        "Choose one with --wind-column, and give --wind-unit if its name has no unit."
    )


def _is_speed(column: Column) -> bool:
    words = column.words
    named = names.is_about_wind(words) or names.SPEED.search(words) or names.GUST.search(words)
    is_component = re.match(r"[uvw]( 10| [xyz])?( m s)?( avg| smp)?$", words)
    return bool(named or column.speed_unit) and not (
        names.NOT_A_SPEED.search(words) or is_component
    )


def _mean_speeds(columns: list[Column]) -> list[int]:
    others = (names.DEVIATION, names.PEAK, names.GUST)
    return [
        index
        for index, column in enumerate(columns)
        if _is_speed(column) and not any(pattern.search(column.words) for pattern in others)
    ]


def _best(columns: list[Column], table: Table, means: list[int]) -> list[int]:
    """Narrows the candidates by each mark of a mean wind that some of them have."""
    for has_mark in (
        lambda i: names.words(columns[i].name) == "wind m s",
        lambda i: any(map(is_number, table.sampled(i))),
        lambda i: columns[i].speed_unit or names.SPEED.search(columns[i].words),
        lambda i: names.is_about_wind(columns[i].words) or names.SPEED.search(columns[i].words),
    ):
        means = list(filter(has_mark, means)) or means
    # Of one sensor's latest reading and its average, the average is wanted.
    averaged = {_stem(columns[i]) for i in means if names.MEAN.search(columns[i].words)}
    return [
        i for i in means if names.MEAN.search(columns[i].words) or _stem(columns[i]) not in averaged
    ]


def _components(columns: list[Column]) -> tuple[int, ...]:
    labels = [re.sub(r"( m s)?( avg)?$", "", names.words(column.name)) for column in columns]
    pairs = (pair for pair in _COMPONENTS if set(pair) <= set(labels))
    return tuple(labels.index(label) for label in next(pairs, ()))


def _hinted(columns: list[Column], hint: str, report: Report) -> tuple[int, ...]:
    if (index := _index_of(columns, hint)) is not None:
        return (index,)
    parts = hint.removeprefix("hypot(").removesuffix(")").split(",")
    pair = [index for part in parts if (index := _index_of(columns, part)) is not None]
    if len(pair) == len(parts) == 2:
        return tuple(pair)
    near = near_spelling(hint, (column.name for column in columns))
    advice = f'Did you mean "{shown(near)}"?' if near else f"The columns are {_listing(columns)}."
    raise report.refusal(f'--wind-column "{shown(hint)}" is not a column of this file. {advice}')


def _index_of(columns: list[Column], name: str) -> int | None:
    """By its exact name, its number from 1, or its first words if only one mean has them."""
    name = name.strip()
    if exact := [i for i, column in enumerate(columns) if column.name == name]:
        return exact[0]
    if re.fullmatch(r"\d{1,5}", name):
        return int(name) - 1 if 1 <= int(name) <= len(columns) else None
    wanted, labels = names.words(name), [names.words(column.name) for column in columns]
    matches = [i for i, label in enumerate(labels) if label == wanted]
    matches = matches or [i for i, label in enumerate(labels) if label.startswith(wanted + " ")]
    if len(matches) > 1:
        matches = [i for i in _mean_speeds(columns) if i in matches]
    return matches[0] if len(matches) == 1 else None


def _listing(columns: list[Column], indices: list[int] | None = None) -> str:
    chosen = indices or range(len(columns))
    listed = ", ".join(f'{i + 1} "{shown(columns[i].name)}"' for i in chosen[:_LISTED])
    return listed + (f" and {len(chosen) - _LISTED} more" if len(chosen) > _LISTED else "")


def _stem(column: Column) -> str:
    """The words that name the sensor, without those that name the statistic."""
    words = names.words(column.name)
    for pattern in _STATISTICS:
        words = pattern.sub("", words)
    return " ".join(words.split())


def choose_others(columns: list[Column], table: Table, wind: int, report: Report) -> dict[str, int]:
    """The optional measurements that the file has, by their names in a log."""
    labels = [names.words(f"{column.name} {column.unit}") for column in columns]
    rpm = [i for i, label in enumerate(labels) if re.search(r"\brpm\b", label)]
    rpm = [i for i in rpm if not re.search(r"\b(min|sd|std|wind|anem\w*)\b", labels[i])]
    flows = [i for i, column in enumerate(columns) if re.match(r"(water )?flow\b", column.words)]
    companions = partial(_companions, columns, table, wind)
    found = {
        "wind_sd_m_s": companions(names.DEVIATION),
        "gust_m_s": companions(names.GUST) + companions(names.PEAK),
        "rpm": [i for i in rpm if not names.PEAK.search(columns[i].words)],
        "rpm_max": [i for i in rpm if names.PEAK.search(columns[i].words)],
        "flow_l_min": [i for i in flows if flow_unit(columns[i])],
    }
    if flows and not found["flow_l_min"]:
        name = shown(columns[flows[0]].name)
        report.note(
            f'"{name}" was left out: its unit is not known. Call it flow_l_min if it is so.'
        )
    return {name: indices[0] for name, indices in found.items() if indices}


def flow_unit(column: Column) -> str | None:
    label = names.words(f"{column.name} {column.detail} {column.unit}")
    return next((unit for unit in L_MIN_PER_UNIT if re.search(rf"\b{unit}\b", label)), None)


def _companions(
    columns: list[Column], table: Table, wind: int, statistic: re.Pattern[str]
) -> list[int]:
    """Columns of this statistic that can only belong to the chosen anemometer."""
    found = [
        index
        for index, column in enumerate(columns)
        if index != wind and statistic.search(column.words) and _is_speed(column)
    ]
    same_sensor = [i for i in found if _stem(columns[i]) == _stem(columns[wind])]
    means = [i for i in _mean_speeds(columns) if any(map(is_number, table.sampled(i)))]
    is_alone = wind in means and len({_stem(columns[i]) for i in means}) == 1
    is_own = names.words(columns[wind].name) == "wind m s"
    return same_sensor or (found if is_alone or is_own else [])
