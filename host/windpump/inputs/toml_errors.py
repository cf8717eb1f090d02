"""Turns the complaints of `tomllib` and Pydantic into messages with a line, a cause and a fix."""

import json
import re
import tomllib
from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from windpump.inputs.quantities import ValueProblem, in_unit_of
from windpump.inputs.text import near_spelling, shown
from windpump.inputs.toml_layout import KeyPath, key_lines

MAX_PROBLEMS_SHOWN = 8
_SYNTAX_FIXES = (
    (r"[\u201c-\u201f\u2018\u2019\u00ab\u00bb]", 'Change the curly quotes to plain ones (").'),
    (r"[\u00a0\u202f\u200b\u3000\ufeff]", "Retype the line: it has a special, invisible space."),
    (r"=\s*[-+]?\d+,\d", "Use a point for decimals, and nothing between thousands."),
    (r"=\s*[-+]?[\d.]+\s*[A-Za-z°%]", 'Put a number and its unit in quotes, like "32 mm".'),
    (r'=\s*"[^"]*\\', "Put text with backslashes in single quotes ('), or use forward slashes."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in lower case."),
    (r"=\s*(?!true|false)[A-Za-z]", "Put text in quotes."),
)
_LIMITS = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}
_KINDS = {
    "int": "a whole number",
    "float": "a plain number, with no unit, no quotes and a point for decimals",
    "finite": "a finite number",
    "string": "text in quotes",
    "bool": "true or false",
    "list": "a list in square brackets, or tables headed [[like this]]",
    "tuple": "a list in square brackets, or tables headed [[like this]]",
    "dict": "a table of keys",
    "model": "a table of keys",
}


class KeyProblem(ValueError):
    """Raised by a validator to blame one key. The path is relative to the validator's model.

    A message that starts in lower case follows `key = value`, as in "is beyond the shaft's end."
    """

    def __init__(self, path: KeyPath, message: str) -> None:
        super().__init__(message)
        self.path = path


def explain_syntax(error: tomllib.TOMLDecodeError, text: str, source: str) -> str:
    cause, _, place = str(error).rpartition(" (at ")
    lines = text.rstrip("\n").split("\n")
    found = re.match(r"line (\d+)", place)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1].strip()[:200]
    if re.search("overwrite|twice", cause):
        fix = "It is given twice: keep one."
    else:
        fixes = (fix for pattern, fix in _SYNTAX_FIXES if re.search(pattern, line))
        fix = next(fixes, 'Write lines as key = "value", and close every quote and bracket.')
    return f"{source}:{number}: `{shown(line)}` is not valid TOML ({shown(cause)}). {fix}"


def explain_values(error: ValidationError, data: dict[str, Any], text: str, source: str) -> str:
    """One line for each key at fault, in the order of the file."""
    lines = key_lines(text)
    problems: dict[KeyPath, tuple[int, str]] = {}
    for detail in error.errors(include_url=False)[:1000]:
        path, complaint = _explain(detail, data)
        line = next((lines[path[:n]] for n in range(len(path), 0, -1) if path[:n] in lines), 1)
        problems.setdefault(path, (line, _sentence(path, _value_at(data, path), complaint)))
    # A list whose items were refused is also too short, which says nothing new.
    parents = {path[:n] for path in problems for n in range(len(path))}
    found = sorted(problem for path, problem in problems.items() if path not in parents)
    report = [f"{source}:{line}: {sentence}" for line, sentence in found[:MAX_PROBLEMS_SHOWN]]
    if len(found) > MAX_PROBLEMS_SHOWN:
        report.append(f"{source}: more problems follow these.")
    return "\n".join(report)


def _explain(detail: ErrorDetails, data: dict[str, Any]) -> tuple[KeyPath, str]:
    kind, context = detail["type"], detail.get("ctx", {})
    if kind == "missing":
        path = _locate(data, detail["loc"][:-1], detail["input"])
        return (*path, detail["loc"][-1]), "is missing. Add it."
    path = _locate(data, detail["loc"], detail["input"])
    if isinstance(problem := context.get("error"), KeyProblem):
        return (*path, *problem.path), str(problem)
    if problem is not None and kind in ("value_error", "assertion_error"):
        return path, str(problem) if isinstance(problem, ValueProblem) else _own_words(problem)
    if kind.startswith("union_tag"):
        path = (*path, context["discriminator"].rpartition("|")[2].strip(" '"))
        if kind == "union_tag_not_found":
            return path, "is missing. Add it."
        return path, _choose(context["tag"], context["expected_tags"])
    return path, _complaint(detail, _value_at(data, path))


def _own_words(problem: object) -> str:
    return str(problem).rstrip(".") + "."


def _complaint(detail: ErrorDetails, written: object) -> str:
    kind, context = detail["type"], detail.get("ctx", {})
    if kind in ("literal_error", "enum"):
        return _choose(str(written), context["expected"])
    for key, words in _LIMITS.items():
        if key in context:
            return f"must be {words} {_limit_as_written(context[key], written)}."
    is_wrong_kind = kind.endswith(("_type", "_parsing", "_from_float", "finite_number"))
    if is_wrong_kind and (wanted := _KINDS.get(kind.partition("_")[0])):
        return f"must be {wanted}."
    return re.sub(r"^\w+ should", "must", detail["msg"]).replace(" after validation", "") + "."


def _limit_as_written(limit: object, written: object) -> str:
    """Limits are declared in SI; the user wants them in the unit that they wrote."""
    if not isinstance(limit, int | float):
        return str(limit)
    return in_unit_of(written, limit) if isinstance(written, str) else f"{limit:g}"


def _choose(written: str, expected: str) -> str:
    near = near_spelling(written, re.findall(r"'([^']*)'", expected))
    choices = expected.replace("'", '"')
    return "is not known. " + (f'Did you mean "{near}"? ' if near else "") + f"Choose {choices}."


def _locate(data: dict[str, Any], location: KeyPath, culprit: object) -> KeyPath:
    """Pydantic's location holds the tags of unions among the keys. Find the path without them."""
    paths = list(_readings(data, location))
    same = (p for p in paths if p and isinstance(culprit, dict) and _value_at(data, p) == culprit)
    return next(same, max(paths, key=len))


def _readings(node: object, location: KeyPath) -> Iterator[KeyPath]:
    if not location:
        yield ()
        return
    if (child := _value_at(node, location[:1])) is not None:
        yield from ((location[0], *rest) for rest in _readings(child, location[1:]))
    if child is None or (isinstance(node, dict) and location[0] in node.values()):
        yield from _readings(node, location[1:])


def _value_at(node: object, path: KeyPath) -> object:
    for key in path:
        if isinstance(node, dict):
            node = node.get(key)
        elif isinstance(node, list) and isinstance(key, int) and key < len(node):
            node = node[key]
        else:
            return None
    return node


def _sentence(path: KeyPath, value: object, complaint: str) -> str:
    """Items are counted from 1, as a person counts the tables in a file."""
    keys = (f"[{key + 1}]" if isinstance(key, int) else f".{shown(key)}" for key in path)
    subject = "".join(keys).removeprefix(".")
    if isinstance(value, str | int | float):
        subject += f" = {shown(json.dumps(value, ensure_ascii=False))}"
    if not subject:
        return complaint
    return f"{subject} {complaint}" if complaint[:1].islower() else f"{subject}: {complaint}"
