import shutil
import subprocess
import sys

from helpers.rigs import ROOT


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


#: A file, some of its text, and a mistake to put there.
MISTAKES = [
    ("backlight.py", "Backlight._set_brightness, brightness)", "Backlight._set_brightness)"),
    ("backlight.py", "Backlight._end_fade_at, level)", "Backlight._end_fade_at, str(level))"),
    ("backlight.py", "self._deferred.ask_to_close()", "self._deferred.ask_to_shut()"),
    ("isl97671.py", "registers.write_target(_PHASE)", "registers.write_targets(_PHASE)"),
    ("isl97671.py", "set_target_of(BRTDC, 255)", "set_target_of(BRTDC, 'full')"),
    ("isl97687.py", "_set_frame_rate, hertz)", "_set_frame_rate, hertz / 2)"),
    ("isl97687.py", "self.dac.value = self.full", "self.dac.valeu = self.full"),
    ("dc.py", "self.dac.value = 0", "self.dac.level = 0"),
    ("_pwm.py", "self.pwm.duty_cycle = duty", "self.pwm.duty = duty"),
    ("_pwm.py", "self._output.write(level)", "self._output.wirte(level)"),
    ("_pins.py", "pin.switch_to_output(value=value)", "pin.switch_to_ouput(value=value)"),
    ("_i2c/registers.py", "self.device.write(command)", "self.device.send(command)"),
    ("_i2c/registers.py", "bus.unlock()", "bus.release()"),
    ("_i2c/fields.py", "_registers.read_field(self)", "_registers.read_feild(self)"),
    ("_spi/wire.py", "    spi.write(frame)", "    spi.writeto(frame)"),
    ("dimmer/__init__.py", "._is_dirty()", "._dirty()"),
    ("supervisor/_health.py", "chip._is_resting()", "chip._is_at_rest()"),
    ("selftest/_trial.py", "self.registers.mark_dirty()", "self.registers.set_dirty()"),
    ("aio.py", "rounds.close()", "rounds.stop()"),
]


def test_mypy_catches_mistakes_in_the_driver(tmp_path):
    shutil.copytree(ROOT / "isl976xx", tmp_path / "isl976xx")
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    planted = set()
    for name, right, wrong in MISTAKES:
        path = tmp_path / "isl976xx" / name
        before, found, after = path.read_text().partition(right)
        assert found, right
        path.write_text(before + wrong + after)
        planted.add(f"isl976xx/{name}:{len((before + wrong).splitlines())}")
    command = [sys.executable, "-m", "mypy", "-p", "isl976xx"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert {line.split(": error")[0] for line in said.splitlines() if ": error" in line} == planted
