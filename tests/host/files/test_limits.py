"""Files past a limit, through the real commands, in a process that may take 300 MB more."""

import gzip
import json
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from windpump.store.migrations import known_revisions

CAPPED = """
import json, resource, sys
import openpyxl, windpump.service.replay, windpump.bench.runner, windpump.store.backup
from support.command import windpump
most = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + 300_000_000
resource.setrlimit(resource.RLIMIT_AS, (most, most))
print(json.dumps([vars(windpump(*command)) for command in json.loads(sys.argv[1])]))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_each_limit_refuses_within_the_cap(tmp_path):
    def file(name, content):
        (tmp_path / name).write_bytes(content)
        return str(tmp_path / name)

    with open(huge := file("huge", b""), "wb") as sparse:
        sparse.truncate(2**32)
    with zipfile.ZipFile(book := file("a.xlsx", b""), "w", zipfile.ZIP_DEFLATED, True, 1) as packed:
        packed.writestr("xl/workbook.xml", "")
        packed.writestr("xl/sharedStrings.xml", b" " * 33_000_000)
    gigabytes = gzip.compress((b"1" * 999 + b"\n") * 1000) * 4000
    one_line = file("line.gz", gzip.compress(b"1" * 10**6) * 4000)
    heading = {"format": "windpump backup", "version": 1, "revision": known_revisions()[-1]}
    heading = gzip.compress(json.dumps(heading | {"made_s": 0}).encode() + b"\n")
    deep, data = file("deep.toml", b"a = " + b"[" * 200_000), ("--data", str(tmp_path / "data"))
    cases = [
        (["analyse", huge], "limit"),
        (["analyse", file("rows.gz", gigabytes)], "limit"),
        (["analyse", one_line], "limit"),
        (["analyse", book], "limit"),
        (["restore", file("bomb", heading + gigabytes[: len(gigabytes) // 40]), *data], "unpacks"),
        (["restore", one_line, *data], "not a windpump backup"),
    ]
    for command in (["check"], ["calc"], ["bench", "run"]):
        cases += [([*command, huge], "limit"), ([*command, deep], "nested")]

    arguments = [sys.executable, "-c", CAPPED, json.dumps([command for command, _ in cases])]
    ran = subprocess.run(arguments, capture_output=True, text=True, cwd=Path(__file__).parents[2])
    assert ran.returncode == 0, ran.stderr
    for (command, cause), outcome in zip(cases, json.loads(ran.stdout), strict=True):
        assert (outcome["status"], cause in outcome["err"]) == (2, True), (command, outcome)
