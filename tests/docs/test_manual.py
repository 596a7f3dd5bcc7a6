"""The manual's commands run, its links lead somewhere, and its reference is whole."""

import re
from importlib import import_module

import pytest

from helpers.rigs import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMANDS = re.findall(r"^isl976xx (.*)$", (ROOT / "docs/command.md").read_text(), re.M)


@pytest.mark.parametrize("line", COMMANDS)
def test_a_command_of_the_manual(cli, monkeypatch, tmp_path, line):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    assert cli(line).out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)$", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
    assert (
        page.name in ("README.md", "CONTRIBUTING.md") or f"docs/{page.name}" in PAGES[0].read_text()
    )


def test_the_reference_names_every_public_class_and_member():
    words = set(re.findall(r"\w+", (ROOT / "docs/api.md").read_text()))
    public = set()
    for path in (ROOT / "isl976xx").glob("[!_]*"):
        if path.name == "py.typed":
            continue
        module = import_module(f"isl976xx.{path.stem}")
        for name, value in vars(module).items():
            if name[0] != "_" and getattr(value, "__module__", None) == module.__name__:
                public |= {name, *(member for member in vars(value) if member[0] != "_")}
    assert len(public) > 50
    assert public - words == set()
