"""The wiring check on a terminal: a line of live readings."""

import os
import shutil
import sys
import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from windpump.device.wiring import Wiring

LONGEST_S = 600
_UNATTENDED_S = 5


def check_wiring(readings: Iterator["Wiring"], seconds: int | None) -> "Wiring | None":
    """With no `seconds`, it lasts until Enter, or a few seconds if nobody is there to press it."""
    is_live, entered = sys.stderr.isatty(), threading.Event()
    if seconds == 0:
        return None
    advice = "Wiring check: turn the cups and the rotor, run water, and press the button."
    if seconds is None and is_live and sys.stdin.isatty():
        seconds, advice = LONGEST_S, f"{advice} Enter ends it."
        threading.Thread(target=_wait_for_enter, args=(entered,), daemon=True).start()
    print(advice, file=sys.stderr)
    for wiring in readings:
        is_last = entered.is_set() or wiring.seconds >= (seconds or _UNATTENDED_S)
        if is_live:
            width = shutil.get_terminal_size().columns - 1
            text = "\r" + _line(wiring).ljust(width)[:width]
            print(text, end="\n" if is_last else "", file=sys.stderr, flush=True)
        else:
            print(_line(wiring), file=sys.stderr)
        if is_last:
            return wiring
    return None


def _wait_for_enter(entered: threading.Event) -> None:
    os.read(sys.stdin.fileno(), 1024)  # unbuffered, so that it holds no lock at exit
    entered.set()


def _line(wiring: "Wiring") -> str:
    """Short enough for 80 columns with every sensor fitted."""
    parts = [
        f"{wiring.wind_m_s:.1f} m/s",
        f"{wiring.rpm:.0f} rpm",
        f"{wiring.flow_l_min:.1f} L/min",
    ]
    if wiring.battery_v is not None:
        parts.append(f"{wiring.battery_v:.1f} V")
    if probes := [f"{ma:.1f}" for ma in (wiring.well_ma, wiring.tank_ma) if ma is not None]:
        parts.append(f"{'/'.join(probes)} mA")
    parts.append(f"button {wiring.button_presses}")
    if wiring.wifi_joined is not None:
        parts.append("Wi-Fi up" if wiring.wifi_joined else "no Wi-Fi")
    return "  ".join(parts)
