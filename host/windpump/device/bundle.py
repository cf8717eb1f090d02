"""Joins the firmware's modules into one.

MicroPython loads code into its heap, where each module costs a table of names and a dictionary of
imports. One module needs far less, and a board takes it in one step that a power cut cannot halve.
"""

import ast
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path

from windpump.errors import InputError

_Function = ast.FunctionDef | ast.AsyncFunctionDef


def bundle(entry: str, sources: Mapping[str, Path], platform: str) -> ast.Module:
    """`entry`, after all that it imports from `sources`. It keeps its own top-level names."""
    modules: dict[str, _Module] = {}

    def load(name: str) -> None:
        if name in sources and name not in modules:
            module = _Module(name, sources, platform)
            for needed, _ in module.imports.values():
                load(needed)
            modules[name] = module

    load(entry)
    uses = Counter(name for module in modules.values() for name in module.defined)
    origins = (origin for module in modules.values() for origin in module.imports.values())
    as_modules = {source for source, name in origins if not name}
    for module in modules.values():
        # A name used as `module.name` may also be some local variable's, so it is prefixed too.
        prefix = module.name.rpartition(".")[2]
        for name in module.defined:
            clashes = module.name != entry and (uses[name] > 1 or module.name in as_modules)
            module.final_names[name] = f"{prefix}_{name}" if clashes else name
    body = [_Renamer(m, modules).visit(node) for m in modules.values() for node in m.body]
    return ast.Module(body, [])


class _Module:
    """`imports` maps a local name to its module and its name there, or None for the module."""

    def __init__(self, name: str, sources: Mapping[str, Path], platform: str) -> None:
        self.name = name
        self.imports: dict[str, tuple[str, str | None]] = {}
        self.final_names: dict[str, str] = {}
        self.body: list[ast.stmt] = []
        for node in _for_platform(_parse(sources[name]), platform):
            if isinstance(node, ast.ImportFrom) and node.module in sources:
                for alias in node.names:
                    inner = f"{node.module}.{alias.name}"
                    origin = (inner, None) if inner in sources else (str(node.module), alias.name)
                    self.imports[alias.asname or alias.name] = origin
            else:
                self.body.append(node)
        self.defined = _bound_names(self.body)


def _parse(path: Path) -> list[ast.stmt]:
    try:
        return ast.parse(path.read_bytes()).body
    except SyntaxError as error:
        raise InputError(f"{path}:{error.lineno}: {error.msg}.") from None


def _for_platform(body: list[ast.stmt], platform: str) -> Iterator[ast.stmt]:
    for node in body:
        if isinstance(node, ast.If) and ast.unparse(node.test).startswith("sys.platform == "):
            is_this = ast.unparse(node.test) == f"sys.platform == {platform!r}"
            yield from node.body if is_this else node.orelse
        else:
            yield node


def _bound_names(body: list[ast.stmt]) -> set[str]:
    """Those that these statements define or assign, in their own scope."""
    names: set[str] = set()
    declared_global: set[str] = set()
    pending: list[ast.AST] = list(body)
    while pending:
        node = pending.pop()
        if isinstance(node, _Function | ast.ClassDef):
            names.add(node.name)
            continue
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
        elif isinstance(node, ast.Global):
            declared_global.update(node.names)
        pending += ast.iter_child_nodes(node)
    return names - declared_global


class _Renamer(ast.NodeTransformer):
    """Gives each use of a top-level name, its own or imported, that name's place in the bundle."""

    def __init__(self, module: _Module, modules: Mapping[str, _Module]) -> None:
        self._module = module
        self._modules = modules
        self._locals: set[str] = set()
        self._is_nested = False

    def _final(self, module: _Module, name: str) -> str:
        source, original = module.imports.get(name, ("", None))
        if original:
            return self._final(self._modules[source], original)
        return module.final_names.get(name, name)

    def visit_Name(self, node: ast.Name) -> ast.Name:
        if node.id not in self._locals:
            node.id = self._final(self._module, node.id)
        return node

    def visit_Global(self, node: ast.Global) -> ast.Global:
        return ast.Global([self._final(self._module, name) for name in node.names])

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        if isinstance(node.value, ast.Name) and node.value.id not in self._locals:
            source, original = self._module.imports.get(node.value.id, ("", None))
            if source and not original:
                return ast.Name(self._final(self._modules[source], node.attr), node.ctx)
        return self.generic_visit(node)

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.AST:
        attributes = _bound_names([part for part in node.body if not isinstance(part, _Function)])
        if clashes := [name for name in attributes if self._final(self._module, name) != name]:
            raise InputError(
                f"{self._module.name}: rename {node.name}.{clashes[0]}, which a global shares."
            )
        return self._definition(node, set())

    def visit_FunctionDef(self, node: _Function) -> ast.AST:
        arguments = {part.arg for part in ast.walk(node.args) if isinstance(part, ast.arg)}
        return self._definition(node, arguments | _bound_names(node.body))

    visit_AsyncFunctionDef = visit_FunctionDef

    def _definition(self, node: _Function | ast.ClassDef, own_names: set[str]) -> ast.AST:
        outside = self._locals, self._is_nested
        if not self._is_nested:
            node.name = self._final(self._module, node.name)
        self._locals, self._is_nested = self._locals | own_names, True
        self.generic_visit(node)
        self._locals, self._is_nested = outside
        return node
