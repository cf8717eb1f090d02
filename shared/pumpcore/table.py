"""A function of two variables, as 16-bit samples on an even grid."""

import struct
from array import array

from pumpcore.codec import FormatError, Reader, Writer

_FULL_SCALE = 32767
_MOST_POINTS = 1024


class Table:
    """Sample `[row * columns + column]`, times `scale`, is the value at `row * x_step` and
    `column * y_step`. A table of one row does not depend on x.
    """

    def __init__(
        self, x_step: float, y_step: float, columns: int, scale: float, samples: bytes
    ) -> None:
        if columns < 2 or not samples or len(samples) % (2 * columns):
            raise FormatError("a table's samples do not fill its rows")
        if not (x_step > 0 and y_step > 0):
            raise FormatError("a table's steps must be positive")
        self._x_step = x_step
        self._y_step = y_step
        self._columns = columns
        self._last_row = len(samples) // (2 * columns) - 1
        self._scale = scale
        self._samples = array("h", samples)  # little-endian, as both boards are

    @staticmethod
    def of(x_step: float, y_step: float, rows: list[list[float]]) -> "Table":
        scale = max(abs(value) for row in rows for value in row) / _FULL_SCALE or 1.0
        samples = array("h", [round(value / scale) for row in rows for value in row])
        return Table(x_step, y_step, len(rows[0]), scale, bytes(samples))

    def at(self, x: float, y: float) -> float:
        """Bilinear interpolation. Neither may be negative; past the grid, its edge holds."""
        samples, columns = self._samples, self._columns
        y /= self._y_step
        index = int(y)
        if index >= columns - 1:
            index, y = columns - 2, 1.0
        else:
            y -= index
        if self._last_row:
            x /= self._x_step
            row = int(x)
            if row < self._last_row:
                index += row * columns
                near = samples[index] + y * (samples[index + 1] - samples[index])
                index += columns
                far = samples[index] + y * (samples[index + 1] - samples[index])
                return (near + (x - row) * (far - near)) * self._scale
            index += self._last_row * columns
        return (samples[index] + y * (samples[index + 1] - samples[index])) * self._scale

    def write(self, writer: Writer) -> None:
        write_floats(writer, self._x_step, self._y_step, self._scale)
        writer.numbers(self._columns)
        writer.blob(bytes(self._samples))

    @staticmethod
    def read(reader: Reader) -> "Table":
        x_step, y_step, scale = read_floats(reader, 3)
        return Table(x_step, y_step, reader.count(_MOST_POINTS), scale, reader.blob())


def write_floats(writer: Writer, *values: float) -> None:
    """In single precision, which is all that the boards have."""
    writer.blob(struct.pack(f"<{len(values)}f", *values))


def read_floats(reader: Reader, count: int) -> tuple[float, ...]:
    data = reader.blob()
    if len(data) != 4 * count:
        raise FormatError(f"{count} numbers were expected")
    values = struct.unpack(f"<{count}f", data)
    if not all(abs(value) < 1e38 for value in values):
        raise FormatError("a number is not finite")
    return values
