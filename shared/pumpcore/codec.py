"""Whole numbers, byte strings and text as compact bytes. Every format is built from these."""

_MOST_NUMBER_BYTES = 9  # 63 bits, so that any number fits a database column


class FormatError(ValueError):
    """Bytes that are not what their format says."""


class Writer:
    def __init__(self) -> None:
        self._data = bytearray()

    def numbers(self, *values: int) -> None:
        """Unsigned LEB128: seven bits a byte, lowest first."""
        for value in values:
            if value < 0:
                raise ValueError("a negative number cannot be encoded")
            while value > 0x7F:
                self._data.append(value & 0x7F | 0x80)
                value >>= 7
            self._data.append(value)

    def number_list(self, values: list[int]) -> None:
        self.numbers(len(values), *values)

    def blob(self, data: bytes | memoryview) -> None:
        self.numbers(len(data))
        self._data.extend(data)

    def text(self, text: str) -> None:
        self.blob(text.encode())

    def finish(self) -> bytes:
        return bytes(self._data)


class Reader:
    def __init__(self, data: bytes | memoryview) -> None:
        self._data = data
        self._at = 0

    def number(self) -> int:
        data, at = self._data, self._at
        value = shift = 0
        while at < len(data) and shift < 7 * _MOST_NUMBER_BYTES:
            byte = data[at]
            at += 1
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                self._at = at
                return value
            shift += 7
        raise FormatError("a number is cut short or too long")

    def count(self, most: int) -> int:
        count = self.number()
        if count > most:
            raise FormatError(f"{count} items where at most {most} are allowed")
        return count

    def number_list(self, most: int) -> list[int]:
        return [self.number() for _ in range(self.count(most))]

    def blob(self) -> bytes:
        return bytes(self.blob_in_place())

    def blob_in_place(self) -> bytes | memoryview:
        """If a memoryview is being read, this copies nothing."""
        size = self.number()
        if size > len(self._data) - self._at:
            raise FormatError("a byte string is cut short")
        self._at += size
        return self._data[self._at - size : self._at]

    def text(self) -> str:
        try:
            return self.blob().decode()
        except UnicodeError:
            raise FormatError("text is not UTF-8") from None
