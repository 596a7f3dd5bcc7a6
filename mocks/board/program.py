"""Reading a program's text, and compiling it so that each of its loops takes time."""

from __future__ import annotations

import ast
import codecs
import io
import tokenize
from pathlib import Path
from types import CodeType
from typing import Any

#: The global that a compiled program calls at the top of each loop.
TURN = "__isl976xx_turn__"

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


class _Turns(ast.NodeTransformer):
    """A loop's call is outside any ``try`` within it, so no ``except`` can keep the loop going."""

    def visit_While(self, node: Any) -> Any:
        self.generic_visit(node)
        call = ast.Expr(ast.Call(ast.Name(TURN, ast.Load()), [], []))
        node.body.insert(0, ast.copy_location(call, node))
        return node

    visit_For = visit_AsyncFor = visit_While


def compile_program(path: Path, notes: list[str]) -> CodeType:
    tree = _Turns().visit(ast.parse(read_text(path, notes), str(path)))
    code: CodeType = compile(ast.fix_missing_locations(tree), str(path), "exec", dont_inherit=True)
    return code
