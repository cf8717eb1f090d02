"""Takes out of a bundle what would only fill the board's heap. Behaviour stays the same."""

import ast
from collections import Counter

_Function = ast.FunctionDef | ast.AsyncFunctionDef
_SHORT_NAMES = [f"_{letter}" for letter in "abcdefghijklmnop"]


def trim(module: ast.Module) -> ast.Module:
    _drop_unused_functions(module)
    _inline_whole_numbers(module)
    _shorten_arguments(module)
    _shorten_private_fields(module)
    return ast.fix_missing_locations(module)


def _owners(module: ast.Module) -> list[ast.Module | ast.ClassDef]:
    return [module, *(node for node in module.body if isinstance(node, ast.ClassDef))]


def _drop_unused_functions(module: ast.Module) -> None:
    """Those marked `@host_only`, and methods that only say what a subclass must give."""

    def is_unused(node: ast.stmt) -> bool:
        return isinstance(node, _Function) and (
            "host_only" in map(ast.unparse, node.decorator_list)
            or ast.unparse(node.body[-1]) == "raise NotImplementedError"
        )

    for owner in _owners(module):
        owner.body = [node for node in owner.body if not is_unused(node)] or [ast.Pass()]


def _inline_whole_numbers(module: ast.Module) -> None:
    """MicroPython's compiler does this, and keeps no name, for `_NAME = const(...)`."""
    new_names: dict[str, str] = {}
    parts = list(ast.walk(module))
    bound = Counter(p.id for p in parts if isinstance(p, ast.Name) and isinstance(p.ctx, ast.Store))
    constants = {name for name, times in bound.items() if times == 1 and name[-1].isupper()}
    for node in module.body:
        match node:
            case ast.Assign([ast.Name(name)], value) if name in constants and _is_whole(value):
                new_names[name] = f"_{name}_"
                node.value = ast.Call(ast.Name("const", ast.Load()), [value], [])
    for part in parts:
        if isinstance(part, ast.Name):
            part.id = new_names.get(part.id, part.id)


def _is_whole(value: ast.expr) -> bool:
    if isinstance(value, ast.BinOp) and not isinstance(value.op, ast.Div):
        return _is_whole(value.left) and _is_whole(value.right)
    return isinstance(value, ast.Constant) and type(value.value) is int


def _shorten_arguments(module: ast.Module) -> None:
    """Each argument's name is kept in the heap, in case a caller uses it. Most never do."""
    kept = {node.arg for node in ast.walk(module) if isinstance(node, ast.keyword)} | {"self"}
    for function in (node for owner in _owners(module) for node in owner.body):
        if isinstance(function, _Function):
            names = [part.arg for part in function.args.args if part.arg not in kept]
            short = dict(zip(names, _SHORT_NAMES, strict=False))
            for part in function.args.args:
                part.arg = short.get(part.arg, part.arg)
            for node in (node for statement in function.body for node in ast.walk(statement)):
                if isinstance(node, ast.Name):
                    node.id = short.get(node.id, node.id)
                elif isinstance(node, ast.arg):
                    node.arg = short.get(node.arg, node.arg)


def _shorten_private_fields(module: ast.Module) -> None:
    """Unrelated classes then share a few names. Methods keep theirs, for tracebacks."""
    parts = list(ast.walk(module))
    kept = {part.name for part in parts if isinstance(part, _Function)}
    kept |= {part.id for part in parts if isinstance(part, ast.Name)}
    kept |= {p.attr for p in parts if isinstance(p, ast.Attribute) and not _is_own_private(p)}
    for family in _families(module):
        short: dict[str, str] = {}
        for node in (node for member in family for node in ast.walk(member)):
            if isinstance(node, ast.Attribute) and node.attr not in kept:
                node.attr = short.setdefault(node.attr, f"_{len(short)}")


def _is_own_private(node: ast.Attribute) -> bool:
    is_private = node.attr.startswith("_") and not node.attr.startswith("__")
    return is_private and isinstance(node.value, ast.Name) and node.value.id == "self"


def _families(module: ast.Module) -> list[list[ast.ClassDef]]:
    """The classes, grouped so that any two that inherit from one another are together."""
    families: list[list[ast.ClassDef]] = []
    for node in module.body:
        if isinstance(node, ast.ClassDef):
            bases = set(map(ast.unparse, node.bases))
            related = [family for family in families if bases & {each.name for each in family}]
            families = [family for family in families if family not in related]
            families.append([*(each for family in related for each in family), node])
    return families
