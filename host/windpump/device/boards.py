"""Which board is on a port, and whether the firmware can run on it."""

import re
from dataclasses import dataclass

from windpump.device.port import BoardError, BoardPort
from windpump.errors import InputError
from windpump.inputs.text import shown

LEAST_VERSION = (1, 26, 0)  # the first with machine.Counter
# MicroPython names a board "<board> with <chip>". The ESP32's S, C, H and P kin have other pins.
_SUPPORTED = {
    "esp32": ("ESP32", re.compile(r" with ESP32(?!-?[SCHP]\d)")),
    "rp2": ("Pico W", re.compile(r"Pico W with RP2040")),
}
_IMAGES = "micropython.org/download has ESP32_GENERIC and RPI_PICO_W."


@dataclass(frozen=True)
class Board:
    """`platform` is its `sys.platform`, and `bytecode` the version of `.mpy` that it loads."""

    name: str
    platform: str
    micropython: str
    bytecode: int


def identify(port: BoardPort) -> Board:
    """Raises InputError for one that will not do."""
    try:
        port.load("describe")
    except BoardError:
        raise InputError(
            f"{port.name}: this MicroPython is not one for windpump. {_IMAGES}"
        ) from None
    facts = port.call("describe")
    version = ".".join(map(str, facts["version"]))
    name, pattern = _SUPPORTED.get(facts["platform"], ("", None))
    if facts["python"] != "micropython":
        raise InputError(f"{port.name}: the board runs {shown(facts['python'])}. {_IMAGES}")
    if pattern and tuple(facts["version"]) < LEAST_VERSION:
        least = ".".join(map(str, LEAST_VERSION[:2]))
        raise InputError(
            f"{port.name}: MicroPython {version} is too old. Install {least} or later: {_IMAGES}"
        )
    if not (pattern and pattern.search(facts["machine"])):
        raise InputError(
            f'{port.name}: "{shown(facts["machine"] or facts["platform"])}" is not supported. Use '
            f"a plain ESP32 or a Pico W, with its own MicroPython: {_IMAGES}"
        )
    return Board(name, facts["platform"], version, facts["bytecode"])
