import runpy

import pytest

from helpers.rigs import ROOT

PAGE = (ROOT / "docs/api.md").read_text()


@pytest.fixture
def filled():
    return runpy.run_path(str(ROOT / "tools/api_reference.py"))["filled"]


def test_the_reference_is_current(filled):
    assert filled(PAGE) == PAGE, "run python tools/api_reference.py"
    assert "```{" not in PAGE, "a directive shows nothing on a code host"


def test_an_entry_has_the_signature_the_parameters_and_the_members(filled):
    text = filled("<!-- api: isl976xx.isl97694a.ISL97694A phase_shift restore -->\n<!-- end -->")
    assert "ISL97694A(i2c, address=0x2D, *, enable=None, resolution=None)" in text
    assert "- `address`: the 7-bit address" in text
    assert "**`phase_shift`**: Whether the channels are spread" in text
    assert "**`restore()`**: Writes every setting" in text
