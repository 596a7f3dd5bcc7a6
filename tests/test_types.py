import subprocess
import sys

from rigs import ROOT


def test_mypy_sees_each_settings_type(tmp_path):
    names = ("mode", "dc_level", "short_threshold", "channels", "phase_shift")
    program = "from isl976xx.isl97671 import ISL97671\ndef use(b: ISL97671) -> None:\n"
    program += "".join(f"    reveal_type(b.{name})\n" for name in names)
    program += "    b.channels = [1]\n    b.dc_level = 'full'\n"
    command = [sys.executable, "-m", "mypy", f"--cache-dir={tmp_path}", "-c", program]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    said = said.replace("Union[builtins.float, None]", "float | None")  # as it is spelt on 3.9
    lines = said.replace("builtins.", "").splitlines()
    types = [line.split('"')[1] for line in lines if "Revealed" in line]
    assert types == ["str", "int", "float | None", "tuple[int, ...]", "bool"]
    assert [line.split(":")[1] for line in lines if ": error" in line] == ["9"]
