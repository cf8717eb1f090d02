"""JUnit XML: a suite for the scenario, and a test case for each check."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from windpump.bench.results.text import result_lines
from windpump.bench.runner import Result

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def render_junit(result: Result) -> str:
    """A run that ended early is an error, and what it could not decide is skipped."""
    outcome, checks = result.outcome, result.checks
    errors = int(bool(outcome.stopped_by))
    counts = {
        "tests": str(len(checks)),
        "failures": str(len(result.failures) - errors),
        "errors": str(errors),
        "skipped": str(sum(check.passed is None for check in checks)),
    }
    root = Element("testsuites", counts)
    suite = SubElement(root, "testsuite", counts, name=outcome.scenario.name)
    properties = SubElement(suite, "properties")
    for name, value in (("rig", outcome.rig), ("seed", outcome.scenario.seed)):
        SubElement(properties, "property", name=name, value=str(value))
    for check in checks:
        case = SubElement(suite, "testcase", classname=outcome.scenario.name, name=check.name)
        if check.passed is None:
            SubElement(case, "skipped", message="the run ended early")
        elif not check.passed:
            tag = "error" if errors and check is checks[0] else "failure"
            SubElement(case, tag, message=check.detail.partition("\n")[0]).text = check.detail
    SubElement(suite, "system-out").text = "\n".join(result_lines(result))
    indent(root)
    text = _NOT_IN_XML.sub("\ufffd", tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{text}\n'
