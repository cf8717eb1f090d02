"""A worked stage in the user's units: as JSON, and as text for a terminal or a page."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from windpump.elements.calculator.registry import formulas, note_of
from windpump.elements.calculator.run import Calculation, Stage
from windpump.elements.tasks.given import Given
from windpump.elements.tasks.result import Check
from windpump.elements.tasks.units import System, key_of, shown_unit, shown_value

VERDICTS = {True: "passes", False: "fails", None: "not judged"}
# What a task that chooses something was asked for.
_ANSWERS = {
    "shaft": "minimum_diameter material",
    "rolling-bearing": "designation required_dynamic_rating required_static_rating",
    "journal-bearing": "best_radial_clearance best_length",
    "bolted-joint": "bolt_count thread property_class tightening_torque",
    "spring": "mean_diameter total_coils free_length",
    "v-belt": "belt_count pitch_length center_distance",
    "brake": "drum_diameter lining_width actuating_force",
    "hub-fastener": "fastener_diameter key_width key_height key_length",
    "spur-gear": "module face_width",
    "coupling": "minimum_shaft_diameter hub_diameter minimum_bolt_diameter",
    "clutch": "surface_count axial_force",
    "hoist": "motor_power required_ratio minimum_rope_diameter drum_length",
    "hydraulic-cylinder": "bore rod_diameter motor_power",
    "weld": "leg",
    "column": "diameter",
}


@dataclass(frozen=True)
class StageView:
    heading: str
    summary: str
    given: list[tuple[str, str, str]]  # key, value, meaning
    defaults: str
    working: list[tuple[str, str, str]]  # key, value, formula
    table: list[list[str]]  # its header comes first
    checks: list[tuple[bool, str, str, str]]  # passed, subject, figure and limit, advice
    warnings: tuple[str, ...]
    adequate: bool | None
    outcome: str  # the verdict in a word or two
    answer: str  # empty for a check
    verdict: str


def number_text(value: float) -> str:
    """Four significant figures, without an exponent where that is readable."""
    rounded = float(f"{value:.4g}")
    return f"{rounded:.10g}" if rounded == 0 or 1e-4 <= abs(rounded) < 1e9 else f"{rounded:.4g}"


def value_text(name: str, value: object, system: System, with_unit: bool = True) -> str:
    if isinstance(value, tuple):
        return ", ".join(value_text(name, item, system) for item in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if math.isinf(value):
        return "no limit"
    # A reliability of 0.99999 must not turn into 1.
    text = f"{value:g}" if name == "reliability" else number_text(shown_value(name, value, system))
    return f"{text} {shown_unit(name, system) if with_unit else ''}".strip()


def label(name: str, system: System) -> str:
    unit = shown_unit(name, system)
    return key_of(name).replace("_", " ") + (f" ({unit})" if unit else "")


def view(stage: Stage, system: System) -> StageView:
    result, working = stage.result, formulas(type(stage.result))

    def figure(name: str, value: object) -> str:
        if isinstance(value, float) and value > (cap := result.trusted_up_to.get(name, math.inf)):
            return f"more than {value_text(name, cap, system)}"
        return value_text(name, value, system)

    def against_limit(check: Check) -> str:
        limit = value_text(check.name, float(check.limit), system)
        bound = f"at {'most' if check.is_ceiling else 'least'} {limit}"
        return f"{key_of(check.name)} is {figure(check.name, check.actual)}, and must be {bound}"

    is_sized = result.adequate is None and stage.task.name.startswith("size")
    outcome = "sized" if is_sized else VERDICTS[result.adequate]
    verdict_text = f"{outcome.capitalize()}."
    if governing := result.governing:
        verdict_text += f" Governed by {governing.subject}: {against_limit(governing)}."
    elif is_sized:
        verdict_text += " Choose a part that reaches these figures, and check it."
    elif result.adequate is None:
        verdict_text += " There is no limit here to hold the figures to."
    names = list(result.rows[0]) if result.rows else []
    body = [[value_text(n, row[n], system, with_unit=False) for n in names] for row in result.rows]
    heading = f"{stage.element}, {stage.task.name}"
    return StageView(
        heading=f"{stage.name}: {heading}" if stage.name else heading,
        summary=stage.task.summary,
        given=list(_given_lines(stage, system)),
        defaults=_defaults_text(stage, system),
        working=[(key_of(n), figure(n, value), working[n]) for n, value in stage.figures().items()],
        table=[[label(name, system) for name in names], *body] if body else [],
        checks=[
            (c.passed, c.subject, against_limit(c), "" if c.passed else c.advice)
            for c in result.checks
        ],
        warnings=result.warnings,
        adequate=result.adequate,
        outcome=outcome,
        answer=_answer(stage, system),
        verdict=verdict_text,
    )


def _answer(stage: Stage, system: System) -> str:
    wanted = [] if stage.task.name.startswith("check") else _ANSWERS[stage.element].split()
    found = {key_of(name): value_text(name, v, system) for name, v in stage.figures().items()}
    return ", ".join(f"{key} {found[key]}" for key in wanted if key in found)


def overall_verdict(calculation: Calculation) -> str:
    """Of a file with several stages."""
    failed = [stage.name for stage in calculation.stages if stage.result.adequate is False]
    if failed:
        return f"Fails at: {', '.join(failed)}."
    return "Every check passes." if calculation.adequate else "Not judged."


def _given_lines(stage: Stage, system: System) -> Iterator[tuple[str, str, str]]:
    given, sources = stage.given, stage.sources
    for name, field in type(given).model_fields.items():
        key, value = key_of(name), getattr(given, name)
        if isinstance(value, tuple) and all(isinstance(row, Given) for row in value):
            for index, row in enumerate(value):
                stated = [(n, v) for n, v in row if n in row.model_fields_set]
                stated.sort(key=lambda pair: pair[0] != "kind")
                cells = ", ".join(f"{key_of(n)} {value_text(n, v, system)}" for n, v in stated)
                links = [source for path, source in sources.items() if path[:2] == (key, index)]
                yield f"{key}[{index + 1}]", "", "; ".join([cells, *links])
        elif name in given.model_fields_set:
            links = [source for path, source in sources.items() if path[0] == key]
            meaning = note_of(field).partition("; or give")[0]
            yield key, value_text(name, value, system), "; ".join([meaning, *links])


def _defaults_text(stage: Stage, system: System) -> str:
    """The keys that were left out, and that count as something other than zero."""
    left_out = [(n, v) for n, v in stage.given if v and n not in stage.given.model_fields_set]
    return ", ".join(
        f"{key_of(name)} {value_text(name, value, system)}" for name, value in left_out
    )


def as_json(calculation: Calculation, system: System) -> dict[str, object]:
    """A figure that has no limit is null."""
    stages = calculation.stages
    if not stages[0].name:
        return _stage_json(stages[0], system)
    return {
        "adequate": calculation.adequate,
        "stages": [{"name": stage.name} | _stage_json(stage, system) for stage in stages],
    }


def _json_value(name: str, value: object, system: System) -> object:
    if isinstance(value, bool) or not isinstance(value, float | int):
        return value
    if not math.isfinite(value):
        return None
    if unit := shown_unit(name, system):
        return {"value": shown_value(name, value, system), "unit": unit}
    return value if isinstance(value, int) else shown_value(name, value, system)


def _stage_json(stage: Stage, system: System) -> dict[str, object]:
    def keyed(figures: Mapping[str, object]) -> dict[str, object]:
        return {key_of(name): _json_value(name, value, system) for name, value in figures.items()}

    result = stage.result
    checks = [
        {
            "subject": check.subject,
            "key": key_of(check.name),
            "actual": _json_value(check.name, check.actual, system),
            "at_most" if check.is_ceiling else "at_least": _json_value(
                check.name, check.limit, system
            ),
            "passed": check.passed,
            "advice": None if check.passed else check.advice,
        }
        for check in result.checks
    ]
    return {
        "element": stage.element,
        "task": stage.task.name,
        **keyed(stage.figures()),
        "adequate": result.adequate,
        "governed_by": result.governing.subject if result.governing else None,
        "checks": checks,
        "warnings": list(result.warnings),
        "rows": [keyed(row) for row in result.rows],
    }
