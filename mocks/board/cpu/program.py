"""Reading a program's text, and compiling it so that its loops and calls take time."""

from __future__ import annotations

import ast
import codecs
import io
import tokenize
import warnings
from pathlib import Path
from types import CodeType
from typing import Any

from . import dialect

#: The global that a compiled program calls at the top of each loop.
TURN = "__isl976xx_turn__"
#: The one that it calls in each function, and for each item of a comprehension. It returns None.
STEP = "__isl976xx_step__"
#: The one that it calls as each ``except`` and ``finally`` begins.
GUARD = "__isl976xx_guard__"
#: The decorator of each ``__del__``, which may run when the board is long gone.
FINALIZER = "__isl976xx_finalizer__"
#: Built-in functions that go through a whole collection in one step.
_BULK = ("sum", "min", "max", "sorted", "any", "all", "list", "tuple", "set", "bytes", "bytearray")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: Path, notes: list[str]) -> str:
    """Decodes a file by its byte-order mark or coding comment, or else as UTF-8."""
    data = path.read_bytes()
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        encoding = encoding or tokenize.detect_encoding(io.BytesIO(data).readline)[0]
        text = data.decode(encoding)
    except (UnicodeDecodeError, SyntaxError):
        encoding, text = "Windows-1252", data.decode("cp1252", "replace")
    if not encoding.startswith("utf-8"):
        notes.append(f"{path.name} was read as {encoding.upper()}. A board needs it in UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _call(name: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


def _guard(body: list[ast.stmt], *, catches: bool, hears_cancel: bool = False) -> None:
    call = _call(GUARD, ast.Constant(catches), ast.Constant(hears_cancel))
    body.insert(0, ast.copy_location(ast.Expr(call), body[0]))


class _Turns(ast.NodeTransformer):
    """A call is outside any ``try`` in its body, so no ``except`` there can keep it going."""

    def visit_While(self, node: Any) -> Any:
        self.generic_visit(node)
        node.body.insert(0, ast.copy_location(ast.Expr(_call(TURN)), node))
        return node

    visit_For = visit_AsyncFor = visit_While

    def visit_FunctionDef(self, node: Any) -> Any:
        self.generic_visit(node)
        place = 0 if ast.get_docstring(node) is None else 1
        node.body.insert(place, ast.copy_location(ast.Expr(_call(STEP)), node.body[0]))
        if node.name == "__del__":
            node.decorator_list.append(ast.copy_location(ast.Name(FINALIZER, ast.Load()), node))
        return node

    visit_AsyncFunctionDef = visit_FunctionDef

    def visit_Try(self, node: Any) -> Any:
        """The end of a run cancels the tasks, and one that asks to hear of that may clean up."""
        self.generic_visit(node)
        for handler in node.handlers:
            asks = handler.type is not None and "CancelledError" in ast.unparse(handler.type)
            _guard(handler.body, catches=True, hears_cancel=asks)
        if node.finalbody:
            _guard(node.finalbody, catches=False)
        return node

    visit_TryStar = visit_Try

    def visit_Lambda(self, node: ast.Lambda) -> ast.Lambda:
        self.generic_visit(node)
        node.body = ast.BoolOp(ast.Or(), [_call(STEP), node.body])
        return node

    def visit_Call(self, node: ast.Call) -> ast.Call:
        self.generic_visit(node)
        is_bulk = getattr(node.func, "id", "") in _BULK and len(node.args) == 1
        if is_bulk and not isinstance(node.args[0], ast.Starred):
            node.args = [_call(STEP, *node.args)]
        return node

    def visit_comprehension(self, node: ast.comprehension) -> ast.comprehension:
        self.generic_visit(node)
        node.ifs.insert(0, ast.UnaryOp(ast.Not(), _call(STEP)))
        return node


def compile_program(path: Path, notes: list[str]) -> CodeType:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a board has no quarrel with "\d", or with "is 1"
        tree = _Turns().visit(dialect.parse(read_text(path, notes), str(path)))
        ast.fix_missing_locations(tree)
        code: CodeType = compile(tree, str(path), "exec", dont_inherit=True)
    return code
