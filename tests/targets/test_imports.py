import pytest

from rigs import ROOT

MODULES = sorted(path.stem for path in (ROOT / "isl976xx").glob("*.py") if path.stem != "__init__")


@pytest.mark.parametrize("module", MODULES)
def test_each_module_imports_from_mpy_in_micropython(micropython, module):
    output = micropython(f"import isl976xx.{module}\nprint(isl976xx.{module}.__file__)")
    assert output.strip().endswith(f"isl976xx/{module}.mpy")


def test_the_package_itself_imports_nothing(micropython):
    assert micropython("import sys, isl976xx\nprint(list(sys.modules))") == "['isl976xx']\n"
