"""Sphinx's settings, for ``make docs``."""

import re

from isl976xx import __version__

project = "isl976xx"
author = "The isl976xx contributors"
copyright = f"2026, {author}"
version = release = __version__

extensions = ["myst_parser"]
myst_heading_anchors = 3  # the same anchors as when the pages are read as plain Markdown
highlight_language = "text"

html_theme = "sphinx_rtd_theme"
html_static_path = ["static"]
html_css_files = ["tables.css"]


def _link_within_the_site(app, page, source):
    """The site's copy of CONTRIBUTING.md is the page of that name in this folder."""
    source[0] = source[0].replace("](../CONTRIBUTING.md", "](CONTRIBUTING.md")


def _show_the_examples(app, page, source):
    """Each file that the page links to, in full."""
    if page == "examples":
        for name in re.findall(r"\(\.\./examples/(.*?)\)", source[0]):
            language = "python" if name.endswith(".py") else "ini"
            include = f"{{literalinclude}} ../examples/{name}\n:language: {language}"
            source[0] += f"\n## {name}\n\n```{include}\n```\n"


def setup(app):
    app.connect("source-read", _show_the_examples)
    app.connect("source-read", _link_within_the_site)
