"""The texts that need translating. Run it to bring the .po files in line with the source:

python tests/support/catalogues.py
"""

import ast
import re
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po
from jinja2 import Environment, nodes

import windpump
from windpump.language import LANGUAGES
from windpump.machine import load_machine, shipped_machines

PACKAGE = Path(windpump.__file__).parent
TRANSLATED = [language for language in LANGUAGES if language != "en"]
_MARKERS = ("N_", "text", "_", "plural")
_HEADER = "# Model-written, and not yet read by a native speaker. Corrections are welcome."


def source_texts():
    """A dict from each msgid, or pair of singular and plural, to the file that first uses it."""
    found = {}
    sources = [(path, _python_calls) for path in sorted(PACKAGE.rglob("*.py"))]
    sources += [(path, _template_calls) for path in sorted(PACKAGE.glob("web/templates/*.html"))]
    for path, calls in sources:
        for name, texts in calls(path.read_text(encoding="utf-8")):
            msgid = tuple(texts[:2]) if name == "plural" else texts[0]
            if name in _MARKERS and all(isinstance(text, str) for text in forms_of(msgid)):
                found.setdefault(msgid, path.relative_to(PACKAGE).as_posix())
    for name in shipped_machines():
        machine = load_machine(name)
        for text in (machine.name, *(part.name for part in machine.parts)):
            found.setdefault(text, f"machine/shipped/{name}.toml")
    return found


def catalogue_path(language):
    return PACKAGE / "language" / "catalogues" / f"{language}.po"


def read_catalogue(language):
    with catalogue_path(language).open("rb") as file:
        return read_po(file)


def update(language):
    """Keeps what is translated, adds what is new as empty, and drops what is no longer used."""
    old = read_catalogue(language)
    new = Catalog(
        language,
        project="windpump",
        version=windpump.__version__,
        header_comment=_HEADER,
        creation_date=old.creation_date,
        revision_date=old.creation_date,
        last_translator="a language model",
        language_team=language,
        msgid_bugs_address=" ",
        fuzzy=False,
    )
    for msgid, place in source_texts().items():
        known = old.get(msgid)
        new.add(msgid, known.string if known else "", [(place, None)]).flags.clear()
    with catalogue_path(language).open("wb") as file:
        write_po(file, new, width=0, include_lineno=False)


def forms_of(text):
    return tuple(text) if isinstance(text, tuple | list) else (text,)


def _python_calls(source):
    """Babel's own extractor misses calls inside f-strings and inside other marked calls."""
    if not re.search("windpump.language|locale", source):
        return
    calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda call: call.lineno):
        if call.args:
            name = getattr(call.func, "attr", None) or getattr(call.func, "id", None)
            yield name, [arg.value if isinstance(arg, ast.Constant) else None for arg in call.args]


def _template_calls(source):
    for call in Environment().parse(source).find_all(nodes.Call):
        if call.args:
            name = getattr(call.node, "attr", None) or getattr(call.node, "name", None)
            yield name, [arg.value if isinstance(arg, nodes.Const) else None for arg in call.args]


if __name__ == "__main__":
    for each in TRANSLATED:
        update(each)
