"""Care of MicroPython's heap. CPython has none of its own, so there these do nothing."""

import gc

_COLLECT_AFTER_BYTES = 8192


def keep_compact() -> None:
    """Objects never move. Were garbage left to fill the heap, the few that last would be strewn
    all through it, and no gap would be left for a profile or a TLS buffer.
    """
    if hasattr(gc, "threshold"):
        gc.collect()
        gc.threshold(_COLLECT_AFTER_BYTES)


def free_bytes() -> int:
    if not hasattr(gc, "mem_free"):
        return 0
    gc.collect()
    return gc.mem_free()
