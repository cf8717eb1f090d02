"""The gettext catalogues. They are read from their .po sources, so nothing needs compiling."""

import gettext
import io
from functools import cache
from importlib.resources import files

SOURCE_LANGUAGE = "en"
# Each name is in its own language, for readers who know no other.
LANGUAGES = {"en": "English", "ar": "العربية", "he": "עברית", "es": "Español"}


def N_(msgid: str) -> str:
    """Marks a text for translation where it is written; `Locale.text` translates it later."""
    return msgid


@cache
def translations(language: str) -> gettext.NullTranslations:
    if language == SOURCE_LANGUAGE:
        return gettext.NullTranslations()
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    compiled = io.BytesIO()
    with (files(__package__) / "catalogues" / f"{language}.po").open("rb") as source:
        write_mo(compiled, read_po(source))
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)
