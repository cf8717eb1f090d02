"""Bad input whose message a page can give in its reader's language."""

from windpump.errors import InputError
from windpump.language.locale import Locale


class Refusal(InputError):
    def __init__(self, msgid: str, /, **values: object) -> None:
        self.msgid, self.values = msgid, values
        super().__init__(self.worded(Locale()))

    def worded(self, locale: Locale) -> str:
        return locale.text(self.msgid, **self.values)
