"""Starts the virtual board under real MicroPython, which comes as a library for CPython.

That MicroPython is 64-bit, so each object in its heap is about twice the size that it has on a
board. To offset this, bytecode is read in place from a ROM image unless the heap is to hold it too.
"""

import ctypes
import sys
from pathlib import Path

from micropython_unix import run_main
from mpremote.romfs import VfsRomWriter

_MOUNT_ROM = "import uctypes, vfs; vfs.mount(vfs.VfsRom(uctypes.bytearray_at({}, {})), '/rom')\n"
_RUN = "import sys; sys.path[:] = {!r}, '.frozen'; import virtual; virtual.main('.')"


def main(compiled: str, heap_kib: str, code_place: str) -> None:
    """Runs in the board's folder. `code_place` is "rom" or "heap"."""
    program = _RUN.format(str(Path(compiled).parent))
    if code_place == "rom":
        writer = VfsRomWriter()
        writer.mkfile("virtual.mpy", Path(compiled).read_bytes())
        rom = ctypes.create_string_buffer(bytes(writer.finalise()))
        program = _MOUNT_ROM.format(ctypes.addressof(rom), len(rom)) + _RUN.format("/rom")
    sys.exit(run_main(["micropython", "-X", f"heapsize={heap_kib}k", "-c", program]))


if __name__ == "__main__":
    main(*sys.argv[1:])
