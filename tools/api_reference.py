"""Fills in docs/api.md from the docstrings. Run it after changing one.

Each ``<!-- api: NAME MEMBER ... -->`` there is followed by the entry of that class or function, and
of those members. ``<!-- members: NAME MEMBER ... -->`` leaves out the class's own entry.
"""

from __future__ import annotations

import ast
import inspect
import re
import textwrap
from pathlib import Path
from pkgutil import resolve_name

from sphinx.pycode import ModuleAnalyzer

PAGE = Path(__file__).resolve().parent.parent / "docs/api.md"
_BLOCK = re.compile(r"(<!-- (api|members): (\S+)(.*?) -->\n).*?(<!-- end -->)", re.S)


def signature(function: object) -> str:
    """As it is written, but without ``self`` or annotations: the docstrings give types in words."""
    assert inspect.isfunction(function)
    source = textwrap.dedent(inspect.getsource(function))
    definition = ast.parse(source).body[0]
    assert isinstance(definition, (ast.FunctionDef, ast.AsyncFunctionDef))
    arguments = definition.args
    arguments.args = [argument for argument in arguments.args if argument.arg != "self"]
    arguments.kwarg = None  # only to be refused
    for argument in arguments.args + arguments.kwonlyargs:
        argument.annotation = None
    for defaults in (arguments.defaults, arguments.kw_defaults):
        for place, default in enumerate(defaults):
            if default:  # so that 0x2C stays in hex
                defaults[place] = ast.Name(ast.get_source_segment(source, default) or "")
    return f"({ast.unparse(arguments)})"


def markdown(docstring: str) -> str:
    text = re.sub(r"^:param (.*?): ", r"- `\1`: ", docstring.strip(), flags=re.M)
    return re.sub(r"^ +", "  ", text, flags=re.M).replace("``", "`")


def attribute_doc(module: str, owner: str, name: str) -> str:
    """From a ``#:`` comment, or a string that follows the assignment."""
    return "\n".join(ModuleAnalyzer.for_module(module).find_attr_docs().get((owner, name), ()))


def member_entry(owner: type, name: str) -> str:
    member = getattr(owner, name, None)
    docs = (attribute_doc(kind.__module__, kind.__name__, name) for kind in owner.__mro__[:-1])
    doc = next(filter(None, docs), "") or inspect.getdoc(member) or ""
    call = signature(member) if inspect.isfunction(member) else ""
    return f"**`{name}{call}`**: {markdown(doc)}"


def entry(path: str) -> str:
    module, _, name = path.rpartition(".")
    found = resolve_name(path)
    doc = attribute_doc(module, "", name) or inspect.getdoc(found) or ""
    if hasattr(found, "_fields"):
        call = f"({', '.join(found._fields)})"
    elif name in ("Backlight", "Report"):  # users do not construct these
        call = ""
    else:
        call = signature(found.__init__ if inspect.isclass(found) else found)
    usage = f"{'await ' if inspect.iscoroutinefunction(found) else ''}{path}{call}"
    lines = "\n".join(textwrap.wrap(usage, 100, subsequent_indent="    "))
    return f"### {path.removeprefix('isl976xx.')}\n\n```text\n{lines}\n```\n\n{markdown(doc)}"


def filled(page: str) -> str:
    def block(match: re.Match[str]) -> str:
        opening, kind, path, members, closing = match.groups()
        entries = [entry(path)] if kind == "api" else []
        entries += [member_entry(resolve_name(path), name) for name in members.split()]
        return "\n\n".join([opening.rstrip(), *entries, closing])

    return _BLOCK.sub(block, page)


if __name__ == "__main__":
    PAGE.write_text(filled(PAGE.read_text()))
