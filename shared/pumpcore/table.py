"""A function of two variables, as 16-bit samples on an even grid."""

import struct

from pumpcore.codec import FormatError, Reader, Writer
from pumpcore.host_only import host_only

_FULL_SCALE = 32767
_MOST_POINTS = 1024


class Table:
    """Sample `[row * columns + column]`, times `scale`, is the value at `row * x_step` and
    `column * y_step`. A table of one row does not depend on x.
    """

    def __init__(
        self, x_step: float, y_step: float, columns: int, scale: float, samples: bytes | memoryview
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
        self._samples = samples

    @staticmethod
    @host_only
    def of(x_step: float, y_step: float, rows: list[list[float]]) -> "Table":
        scale = max(abs(value) for row in rows for value in row) / _FULL_SCALE or 1.0
        samples = [struct.pack("<h", round(value / scale)) for row in rows for value in row]
        return Table(x_step, y_step, len(rows[0]), scale, b"".join(samples))

    def at(self, x: float, y: float) -> float:
        """Bilinear interpolation. Neither may be negative; past the grid, its edge holds."""
        columns = self._columns
        y /= self._y_step
        index = int(y)
        if index >= columns - 1:
            index, y = columns - 2, 1.0
        else:
            y -= index
        row = self._last_row
        if row:
            x /= self._x_step
            row = min(row, int(x))
        index += row * columns
        left, right = struct.unpack_from("<hh", self._samples, 2 * index)
        value: float = left + y * (right - left)
        if row < self._last_row:
            left, right = struct.unpack_from("<hh", self._samples, 2 * (index + columns))
            value += (x - row) * (left + y * (right - left) - value)
        return value * self._scale

    @host_only
    def write(self, writer: Writer) -> None:
        write_floats(writer, self._x_step, self._y_step, self._scale)
        writer.numbers(self._columns)
        writer.blob(self._samples)

    @staticmethod
    def read(reader: Reader) -> "Table":
        x_step, y_step, scale = read_floats(reader, 3)
        return Table(x_step, y_step, reader.count(_MOST_POINTS), scale, reader.blob_in_place())


@host_only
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
