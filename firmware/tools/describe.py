"""Says what the board is. It must run on any MicroPython, however old."""

import sys


def describe() -> dict[str, object]:
    python = sys.implementation
    return {
        "python": python.name,
        "version": list(python.version[:3]),
        "platform": sys.platform,
        "machine": getattr(python, "_machine", ""),
        "bytecode": getattr(python, "_mpy", 0) & 0xFF,
    }
