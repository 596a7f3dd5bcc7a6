"""Turns what only a board's compiler accepts into what CPython's does, line for line."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from typing import Any

from .viper import POINTERS

_FIELD = r"\{\{|\{(?:[^{}]|\{[^{}]*\})*\}"  # a board reads a field without regard to quotes
_TOKEN = re.compile(
    rf"""(?P<comment>\#[^\n]*)
    |(?P<f>r?f|fr)(?P<fquote>'{{3}}|"{{3}}|'|")(?P<fields>(?:{_FIELD}|\\[^{{]|[^{{])*?)(?P=fquote)
    |(?P<prefix>[rbuRBUF]{{0,2}})(?P<quote>'{{3}}|"{{3}}|'|")(?:\\.|[^\\])*?(?P=quote)
    |(?P<number>[0-9][\w.]*)
    |(?P<name>[\w\x80-\U0010ffff]+)
    |(?P<space>[ \t\v\f]+)""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)


def parse(text: str, filename: str) -> ast.Module:
    try:
        tree = ast.parse(text, filename)
    except (SyntaxError, ValueError):  # before Python 3.11.4, a null byte is a ValueError
        tree = ast.parse(_TOKEN.sub(_respelt, text.replace("\0", "\1")), filename)
    _Lenient().visit(tree)
    return tree


def _respelt(token: re.Match[str]) -> str:
    text = token[0]
    if token["space"]:  # a tab goes to the next multiple of 8, and any other space is one column
        return re.sub("[\v\f]", " ", text).expandtabs(8)
    if token["number"]:
        return text.replace("_", "")
    if token["name"] and not text.isidentifier():
        return re.sub(r"[^\0-\x7f]", lambda odd: f"_u{ord(odd[0]):x}_", text)
    if token["f"]:
        return _formatted(token)
    if "b" in (token["prefix"] or "") and not text.isascii():
        raw = ast.literal_eval(text.replace("b", "", 1).encode().decode("latin-1"))
        return repr(raw.encode("latin-1")) + " \\\n" * text.count("\n")
    return text


def _formatted(token: re.Match[str]) -> str:
    """As on a board, an f-string becomes a call of ``format``, so a field may hold any string."""
    try:
        ast.parse(token[0])
    except SyntaxError:
        values: list[str] = []
    else:
        return token[0]

    def lift(field: re.Match[str]) -> str:
        parts = re.fullmatch(r"\{((?:\[.*?\]|.)+?)(=?)((?:![rs])?(?::.*)?)\}", field[0], re.DOTALL)
        if not parts:
            return field[0]
        values.append(f"({parts[1]})")
        return f"{parts[1] + '=' if parts[2] else ''}{{{re.sub(_FIELD, lift, parts[3])}}}"

    quote, template = token["fquote"], re.sub(_FIELD, lift, token["fields"])
    return f"{token['f'].replace('f', '')}{quote}{template}{quote}.format({', '.join(values)})"


def _own_nodes(node: ast.AST) -> Iterator[ast.AST]:
    """What a function holds, apart from the functions within it."""
    for child in ast.iter_child_nodes(node):
        yield child
        if not isinstance(child, (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)):
            yield from _own_nodes(child)


def _unevaluated(hint: ast.expr | None) -> Any:
    """A board evaluates no annotation, though viper reads its pointers."""
    if hint is None or isinstance(hint, ast.Constant) or getattr(hint, "id", "") in POINTERS:
        return hint
    return ast.copy_location(ast.Constant(ast.unparse(hint)), hint)


class _Lenient(ast.NodeTransformer):
    """Annotations mean nothing to a board, and ``await`` is its ``yield from``."""

    def __init__(self) -> None:
        self._is_async = False
        self._outer_names: set[str] = set()

    def visit_arg(self, node: ast.arg) -> ast.arg:
        node.annotation = _unevaluated(node.annotation)
        return node

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        node.annotation = _unevaluated(node.annotation)
        if getattr(node.target, "id", "") in self._outer_names:
            node.simple = 0
        return self.generic_visit(node)

    def visit_FunctionDef(self, node: Any) -> Any:
        outer, own = (self._is_async, self._outer_names), list(_own_nodes(node))
        if any(isinstance(one, (ast.Await, ast.AsyncFor, ast.AsyncWith)) for one in own):
            node = ast.AsyncFunctionDef(**vars(node))
        self._is_async = isinstance(node, ast.AsyncFunctionDef)
        declared = (one for one in own if isinstance(one, (ast.Global, ast.Nonlocal)))
        self._outer_names = {name for one in declared for name in one.names}
        node.returns = _unevaluated(node.returns)
        self.generic_visit(node)
        self._is_async, self._outer_names = outer
        return node

    visit_AsyncFunctionDef = visit_FunctionDef

    def visit_YieldFrom(self, node: ast.YieldFrom) -> ast.AST:
        self.generic_visit(node)
        return ast.copy_location(ast.Await(node.value), node) if self._is_async else node
