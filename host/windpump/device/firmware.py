"""The firmware's source files, and building them into one file for MicroPython."""

import ast
import subprocess
from pathlib import Path

import pumpcore
import windpump
from windpump.device.bundle import bundle
from windpump.device.trim import trim
from windpump.errors import InputError, RunError

# A build holds only what its entry imports. So the one for the field has none of the bench's
# code, and a board there cannot be made to run on fed signals.
FIELD = "pumpnode.start"
VIRTUAL = "pumpnode.boards.fed.virtual"


def firmware_folder() -> Path:
    """Holds `main.py` and `pumpnode/`: inside the installed package, or beside it in a checkout."""
    package = Path(windpump.__file__).parent
    installed = package / "firmware"
    return installed if installed.is_dir() else package.parents[1] / "firmware"


def sources(folder: Path | None = None) -> dict[str, Path]:
    """Every module, by the name it is imported by."""
    folder = folder or firmware_folder()
    if not (folder / "pumpnode" / "node.py").is_file():
        raise InputError(f"{folder}: this is not a firmware folder. It must hold pumpnode/.")
    found = {}
    for package in (folder / "pumpnode", Path(pumpcore.__file__).parent):
        for path in package.rglob("*.py"):
            name = ".".join(path.relative_to(package.parent).with_suffix("").parts)
            found[name.removesuffix(".__init__")] = path
    return found


def build(entry: str, platform: str, target: Path, folder: Path | None = None) -> Path:
    """Writes the module `entry` under `target`, as bytecode, and gives its path.

    `platform` is the board's `sys.platform`. The joined source is left beside the bytecode, with
    the suffix `.txt`: it is what the lines of a traceback refer to.
    """
    import mpy_cross

    compiled = target.joinpath(*entry.split(".")).with_suffix(".mpy")
    compiled.parent.mkdir(parents=True, exist_ok=True)
    source = compiled.with_suffix(".txt")
    source.write_text(ast.unparse(trim(bundle(entry, sources(folder), platform))), encoding="utf-8")
    compiler = mpy_cross.run("-s", source.name, "-o", compiled, source, stderr=subprocess.PIPE)
    complaint = compiler.communicate()[1].decode(errors="replace")
    if compiler.returncode:
        raise RunError(f"The firmware does not compile for MicroPython.\n{complaint}")
    return compiled
