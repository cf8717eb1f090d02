"""A calculation as plain text, which can be pasted into a message or a job card."""

import shutil
import textwrap
from collections.abc import Sequence

from windpump.elements.calculator.run import Calculation
from windpump.elements.calculator.view import StageView, overall_verdict, view
from windpump.elements.tasks.units import System

_WIDEST = 110


def print_calculation(calculation: Calculation, system: System) -> None:
    blocks = [[calculation.title]] if calculation.title else []
    views = [view(stage, system) for stage in calculation.stages]
    blocks += [block for stage in views for block in _stage_blocks(stage)]
    if len(views) > 1:
        verdicts = [(stage.heading, stage.outcome, stage.answer) for stage in views]
        blocks += [["Stages", *_columns(verdicts)], [overall_verdict(calculation)]]
    print("\n\n".join("\n".join(block) for block in blocks))


def _stage_blocks(stage: StageView) -> list[list[str]]:
    defaults = _wrapped("  By default: ", stage.defaults) if stage.defaults else []
    checks = [
        ("ok" if passed else "FAILS", subject, f"{text}. {advice}".strip())
        for passed, subject, text, advice in stage.checks
    ]
    sections = {
        "Given": _columns(stage.given) + defaults,
        "Working": _columns(stage.working),
        "Table": _table(stage.table),
        "Checks": _columns(checks),
        "Warnings": [line for warning in stage.warnings for line in _wrapped("  - ", warning)],
    }
    return [
        [stage.heading, "=" * len(stage.heading), *_wrapped("", stage.summary)],
        *([title, *lines] for title, lines in sections.items() if lines),
        (_wrapped("Answer:  ", stage.answer) if stage.answer else [])
        + _wrapped("Verdict: ", stage.verdict),
    ]


def _wrapped(start: str, text: str) -> list[str]:
    width = max(min(shutil.get_terminal_size((_WIDEST, 0)).columns, _WIDEST), len(start) + 30)
    lines = textwrap.wrap(
        text,
        width,
        initial_indent=start,
        subsequent_indent=" " * len(start),
        break_on_hyphens=False,
    )
    return lines or [start.rstrip()]


def _columns(lines: Sequence[tuple[str, str, str]]) -> list[str]:
    """The last column wraps, and takes the middle one's place where that is empty."""
    first, second = (max((len(line[n]) for line in lines), default=0) for n in (0, 1))
    return [
        wrapped
        for key, value, note in lines
        for wrapped in _wrapped(
            f"  {key:<{first}}  " + (f"{value:<{second}}  " if value else ""), note
        )
    ]


def _table(table: list[list[str]]) -> list[str]:
    if not table:
        return []
    widths = [max(12, *(len(row[n]) for row in table[1:])) for n in range(len(table[0]))]
    headers = [textwrap.wrap(name, width) for name, width in zip(table[0], widths, strict=True)]
    depth = max(map(len, headers))
    top = zip(*([""] * (depth - len(header)) + header for header in headers), strict=True)
    return [
        "  " + "  ".join(f"{cell:>{width}}" for cell, width in zip(row, widths, strict=True))
        for row in (*top, *table[1:])
    ]
