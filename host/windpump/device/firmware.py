"""The firmware's source files, and compiling them for MicroPython."""

import subprocess
from pathlib import Path

import pumpcore
import windpump
from windpump.errors import InputError, RunError

# Modules that only some boards get, by the start of their path. A board in the field is never
# given the bench's, so it cannot be made to run on fed signals.
_ONLY_FOR = {
    "pumpnode/boards/esp32.py": {"esp32"},
    "pumpnode/boards/pico_w.py": {"pico-w"},
    "pumpnode/boards/pio_counter.py": {"pico-w"},
    "pumpnode/boards/fed/": {"bench"},
    "pumpcore/frames.py": {"bench"},
}


def firmware_folder() -> Path:
    """Holds `main.py` and `pumpnode/`: inside the installed package, or beside it in a checkout."""
    package = Path(windpump.__file__).parent
    installed = package / "firmware"
    return installed if installed.is_dir() else package.parents[1] / "firmware"


def sources(board: str, folder: Path | None = None) -> dict[str, Path]:
    """Each module for "esp32", "pico-w" or "bench", by its path on the board."""
    folder = folder or firmware_folder()
    if not (folder / "pumpnode" / "node.py").is_file():
        raise InputError(f"{folder}: this is not a firmware folder. It must hold pumpnode/.")
    found = {
        path.relative_to(package.parent).as_posix(): path
        for package in (folder / "pumpnode", Path(pumpcore.__file__).parent)
        for path in sorted(package.rglob("*.py"))
    }
    return {name: path for name, path in found.items() if _is_for(board, name)}


def _is_for(board: str, name: str) -> bool:
    return all(board in boards for start, boards in _ONLY_FOR.items() if name.startswith(start))


def compile_firmware(board: str, target: Path, folder: Path | None = None) -> list[Path]:
    """Writes bytecode, which is the same for every processor, and gives the files' paths."""
    import mpy_cross

    written = []
    for name, source in sources(board, folder).items():
        compiled = (target / name).with_suffix(".mpy")
        compiled.parent.mkdir(parents=True, exist_ok=True)
        compiler = mpy_cross.run("-s", name, "-o", compiled, source, stderr=subprocess.PIPE)
        complaint = compiler.communicate()[1].decode(errors="replace")
        if compiler.returncode:
            raise RunError(f"{source} does not compile for MicroPython.\n{complaint}")
        written.append(compiled)
    return written
