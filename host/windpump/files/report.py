"""What the reader has to tell the user about one file."""

from dataclasses import dataclass, field

from windpump.errors import InputError


@dataclass
class Report:
    source: str
    notes: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        self.notes.append(text)

    def refusal(self, message: str, line: float | None = None) -> InputError:
        place = self.source if line is None else f"{self.source}:{int(line)}"
        return InputError(f"{place}: {message}")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
