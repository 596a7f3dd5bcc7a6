import subprocess
import sys
from itertools import groupby
from statistics import median

import pytest
from matplotlib.image import imread
from pytest import approx

from isl976xx import Dimmer
from isl976xx.isl97686 import FrameFormat
from isl976xx_cli import see
from isl976xx_cli.see import plot, zones
from isl976xx_cli.see.stories import demonstrate

from helpers.rigs import RIGS, ROOT

NAMES = [
    *(f"ISL976{part}" for part in ("71", "77", "86", "87", "92", "93", "94A")),
    *(f"ISL976{part}PWM" for part in ("71", "77", "94A")),
]


def test_the_demo_tells_each_chips_story(cli):
    _, *stories = cli("demo").out.split("\n\n")
    stories = {story.split(":")[0]: story for story in stories}
    assert list(stories) == NAMES
    for words in ("25.10% of 20.0 mA at 200 Hz", "59 degrees", "41.5 V", "channel 2 has failed"):
        assert words in stories["ISL97671"]
    for words in ("False: the LEDs peak at 120 mA", "    the LEDs peak at 40 mA"):
        assert words in stories["ISL97671"]
    assert "one channel has failed" in stories["ISL97677"]
    assert "270 degrees" in stories["ISL97687"]
    assert "25.4 V" in stories["ISL97694A"]


@pytest.mark.parametrize("name", NAMES)
def test_each_demo_draws_its_fault_and_writes_a_trace(cli, tmp_path, name):
    cli(f"demo --chip {name.lower()} --plot {tmp_path}/a.png --vcd {tmp_path}/a.vcd")
    pixels = imread(tmp_path / "a.png")[:, :500]
    red = (pixels[..., 0] > 0.8) & (pixels[..., 1] < 0.3)
    assert red.sum() > 100
    assert "CH3 $end" in (tmp_path / "a.vcd").read_text()


def test_the_plot_shows_what_phase_shift_does_to_the_sum(bench):
    rig = RIGS["94a-8"](bench)
    rig.light(0.1)
    for shifted, channels_at_once in ((False, 6), (True, 1)):
        rig.backlight.phase_shift = shifted
        rig.settle()
        _, (*_, summed) = plot.summed_current(plot.most_telling(rig.chip.history, bench.now))
        assert max(summed) == approx(channels_at_once * 1066 / 53)
    rig.chip.temperature = 150
    assert plot.faults(rig.chip.history) == [(bench.now, "overheated")]


@pytest.fixture
def traced(cli, tool, tmp_path):
    """Runs a program, and returns a way to decode its VCD file with sigrok."""

    def run(program, options):
        (tmp_path / "code.py").write_text(f"import board, digitalio, pwmio, time\n{program}")
        cli(f"run {tmp_path}/code.py {options} --vcd {tmp_path}/a.vcd")

        def decode(decoder, annotations):
            command = [
                tool("sigrok-cli"),
                "-i",
                tmp_path / "a.vcd",
                "-P",
                decoder,
                "-A",
                annotations,
            ]
            lines = subprocess.check_output(command, text=True).splitlines()
            return [line.partition(": ")[2] for line in lines]

        decode.duty = lambda wire: median(
            float(text.rstrip("%")) / 100 for text in decode(f"pwm:data={wire}", "pwm=duty-cycle")
        )
        return decode

    return run


def test_sigrok_reads_the_i2c_bytes_and_the_duty(traced):
    program = """
from isl976xx.isl97694a import ISL97694A
backlight = ISL97694A(board.I2C(), resolution=10)
backlight.enabled = True
backlight.level = 0x2AB
backlight.level
"""
    decode = traced(program, "--chip isl97694a")
    seen = decode(
        "i2c:scl=SCL:sda=SDA",
        "i2c=address-write:address-read:data-write:data-read:repeat-start:nack:stop",
    )
    transfers = " ".join(text for text in seen if text not in ("Read", "Write")).split(" Stop")
    write = "Address write: 2D Data write: {} Data write: {}".format
    read = (
        "Address write: 2D Data write: {} Start repeat Address read: 2D Data read: {} NACK".format
    )
    expected = [write("02", "C0"), write("00", "AA"), read("00", "AA"), read("02", "C0"), ""]
    assert [text.strip() for text in transfers[-5:]] == expected
    assert decode.duty("CH5") == approx(0x2AB / 1023, abs=1e-4)


def test_sigrok_reads_a_nack(traced):
    program = "import machine\ntry: machine.I2C().writeto(0x2D, b'1')\nexcept OSError: pass"
    seen = traced(program, "--chip isl97671")("i2c:scl=SCL:sda=SDA", "i2c=address-write:nack:stop")
    assert seen[1:] == ["Address write: 2D", "NACK", "Stop"]


@pytest.mark.parametrize(
    ("bits", "order", "polarity", "phase"),
    [(10, "msb", 0, 0), (10, "lsb", 0, 1), (16, "msb", 1, 0), (16, "lsb", 1, 1)],
)
def test_sigrok_reads_the_spi_words_and_each_zones_duty(traced, bits, order, polarity, phase):
    frame = FrameFormat(bits, order == "msb", polarity=polarity, phase=phase)
    zones = [1, 100, 200, 300, 511, 682, 900, 1022]
    program = f"""
from isl976xx import Dimmer
from isl976xx.isl97686 import ISL97686, FrameFormat
chain = ISL97686(board.SPI(), digitalio.DigitalInOut(board.D10), chips=2, frame={frame})
chain.show({zones})
chain.enabled = True
"""
    decode = traced(program, f'--chip isl97686 --chips 2 --circuit "frame={vars(frame)}"')
    layout = f"cpol={polarity}:cpha={phase}:wordsize={bits}:bitorder={order}-first"
    words = decode(f"spi:clk=CLK:mosi=MOSI:cs=CS:{layout}", "spi=mosi-data")
    assert [int(word, 16) for word in words] == [0] * 8 + zones[::-1]
    assert [decode.duty(f"CH{n}") for n in (0, 5)] == approx([1 / 1023, 682 / 1023], abs=2e-4)


def test_an_analog_pin_is_in_volts_and_does_not_trouble_sigrok(traced, tmp_path):
    program = (ROOT / "examples/isl976xx_analog.py").read_text()
    assert traced(program, "--chip isl97687 --seconds 0.1").duty("CH0") == approx(0.37, abs=0.002)
    assert "\nr2.30" in (tmp_path / "a.vcd").read_text()


def test_sigrok_reads_the_pin_and_the_channel_in_a_window_of_a_long_run(traced):
    program = """
from isl976xx.isl97692 import ISL97692
backlight = ISL97692(pwmio.PWMOut(board.D9, frequency=5000))
backlight.enabled = True
time.sleep(3000)
backlight.level = 51
time.sleep(600)
"""
    decode = traced(program, "--chip isl97692 --window 3100:3100.1")
    assert (decode.duty("PWMI"), decode.duty("CH2")) == approx((0.2, 0.2), abs=1e-3)
    assert set(decode("pwm:data=PWMI", "pwm=period")) == {"200.0 μs"}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--seconds 100 --vcd {}/a.vcd", "too long for a VCD file"),
        ("--seconds 1 --vcd {}/a.vcd --window 2:3", "after the run's end"),
        ("--vcd {}/a.vcd --window 2", "START:END"),
        ("--plot {}/a.txt", ".png, .svg or .pdf"),
        ("--plot {}/missing/a.png", "a folder that exists"),
        ("--vcd {}/code.py", "would overwrite"),
        ("--wire D5", "NAME=VALUE"),
    ],
)
def test_a_refusal_gives_the_reason_and_writes_no_file(cli, tmp_path, options, words):
    example = ROOT / "examples/isl976xx_fault_monitor.py"
    assert words in cli(f"run {example} --chip isl97671 {options.format(tmp_path)}", 2).err
    assert list(tmp_path.iterdir()) == []


def test_a_run_longer_than_the_records_is_not_drawn_as_if_whole(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(see, "KEEP", 20)
    example = ROOT / "examples/isl976xx_fault_monitor.py"
    line = f"run {example} --chip isl97671 --seconds 9 --plot {tmp_path}/a.png"
    assert "only what followed" in cli(line, 2).err
    assert "Wrote" in cli(f"{line} --window 8.5:9").out


def test_a_dark_run_is_drawn_too(cli, tmp_path):
    (tmp_path / "code.py").touch()
    cli(f"run {tmp_path}/code.py --chip isl97687 --plot {tmp_path}/a.svg")
    assert "never lit" in (tmp_path / "a.svg").read_text()


def test_without_matplotlib_the_extra_is_named(cli, monkeypatch):
    monkeypatch.setattr(see, "find_spec", lambda name: None)
    assert "plot extra" in cli("demo --plot a.png", 1).err


@pytest.mark.parametrize("seconds", [0.2, 3, 20])
@pytest.mark.parametrize("name", ["71", "94a-12", "86"])
def test_the_close_up_is_not_from_the_middle_of_a_fade(bench, name, seconds):
    rig = RIGS[name](bench)
    rig.light(0.6)
    bench.advance(1)
    duty, dimmer = rig.chip.channels[0].duty, Dimmer(rig.backlight)
    dimmer.fade_to(0, seconds)
    dimmer.wait()
    assert plot.most_telling(rig.chip.history, bench.now).duties[0] == duty
    assert zones.last_lit([rig.chip.history], bench.now)[1][0].duties[0] == duty


def test_the_chains_demo_is_at_full_only_when_it_says_so(bench, capsys):
    demonstrate(bench, "ISL97686")
    lights = [round(light) for light, _ in groupby(s.light for s in bench.chips[0].history)]
    assert lights.count(407) == 1  # 4 x 101.7 mA


def test_the_demo_takes_sim(cli):
    assert cli("demo --sim --chip isl97671a").out == cli("--sim demo --chip isl97671a").out


@pytest.mark.skipif(sys.version_info < (3, 10), reason="needs sys.orig_argv")
def test_a_set_of_strings_has_one_order_in_every_run(tool, tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONHASHSEED", raising=False)
    (tmp_path / "code.py").write_text("print(set('abcdefghijklmnop'))")
    runners = [[tool("isl976xx"), "run"], [sys.executable, "-m", "isl976xx_mocks"]]
    arguments = ["code.py", "--chip", "isl97671"]
    assert len({subprocess.check_output(r + arguments, cwd=tmp_path) for r in runners}) == 1
