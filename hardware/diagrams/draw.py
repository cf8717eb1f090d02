"""Draws every diagram: `python hardware/diagrams/draw.py [FOLDER]`. It needs Schemdraw."""

import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent


def draw_all(folder: Path) -> None:
    sys.path.append(str(HERE.parents[1] / "firmware"))
    from circuits import bench, esp32, level_probes, pico_w, power, pulse_input
    from mounting import outlet, rotor_pickup

    for draw in esp32, pico_w, pulse_input, power, level_probes, bench, outlet, rotor_pickup:
        (folder / f"{draw.__name__.replace('_', '-')}.svg").write_bytes(draw().svg() + b"\n")


if __name__ == "__main__":
    draw_all(Path(sys.argv[1]) if len(sys.argv) > 1 else HERE)
