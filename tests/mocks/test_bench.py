import ast
import asyncio
import time

import pytest

from isl976xx import clock
from isl976xx_mocks import Bench, Violation

from helpers.rigs import ROOT, Host


def test_the_clock_is_virtual_only_inside():
    with Bench(first_tick=2**29 - 1000) as bench:
        clock.sleep(3600)
        assert (bench.now, clock.ticks_ms()) == (3600, 3_599_000)
        asyncio.run(asyncio.sleep(3600))
        assert bench.now == pytest.approx(7200)
    assert clock.sleep is time.sleep


def test_an_idle_hour_holds_no_events(bench):
    chip = Host(bench, "ISL97671").on().chip
    history = list(chip.history)
    assert not bench._world._events
    bench.advance(3600)
    assert chip.history == history


def test_the_records_are_bounded():
    bench = Bench(keep=50)
    host = Host(bench, "ISL97671").on()
    for level in range(256):
        host[0] = level
    for record in (bench.log, host.chip.history):
        assert 50 <= len(record) <= 100
    assert host.chip.history[-1].duties[0] == 1


@pytest.mark.parametrize(
    ("name", "circuit", "error", "words"),
    [
        ("ISL97670", {}, ValueError, "choose from ISL97671"),
        ("ISL97671", {"rset": 1}, TypeError, "no 'rset'"),
        ("ISL97671", {"strings": 7}, ValueError, "1 to 6"),
        ("ISL97671", {"vf": 0}, ValueError, "above 0"),
        ("ISL97671", {"vin": "12"}, TypeError, "vin must be a number"),
        ("ISL97671", {"r_set": 9000}, Violation, "over the limit of 40 mA"),
        ("ISL97694A", {"direct": True, "bus": True}, ValueError, "SCL grounded"),
    ],
)
def test_a_bad_circuit_adds_nothing(bench, name, circuit, error, words):
    with pytest.raises(error, match=words):
        bench.add(name, **circuit)
    assert bench.chips == []


def test_other_bad_input_names_its_cause(bench):
    with pytest.raises(ValueError, match="no open question"):
        Bench(readings={"colour": "red"})
    with pytest.raises(ValueError, match="'write', 'toggle'"):
        Bench(readings={"fault_clearing": "never"})
    with pytest.raises(ValueError, match="0 or more"):
        bench.advance(-1)
    with pytest.raises(ValueError, match="use EN, PWM"):
        bench.add("ISL97671").digital("ENPS")


def test_the_models_import_nothing_from_the_driver():
    imports = {
        (path.name, name)
        for path in (ROOT / "mocks").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, (ast.Import, ast.ImportFrom)) and not getattr(node, "level", 0)
        for name in [getattr(node, "module", None) or node.names[0].name]
        if name.split(".")[0] == "isl976xx"
    }
    assert imports == {("bench.py", "isl976xx")}


def test_the_fixture_needs_no_set_up(pytester):
    pytester.makepyfile(
        """
        from isl976xx.isl97694a import ISL97694A

        def test_light(isl976xx_bench):
            chip = isl976xx_bench.add("ISL97694A")
            ISL97694A(isl976xx_bench.i2c, enable=chip.digital("EN")).enabled = True
            assert chip.channels[0].duty == 1
        """
    )
    pytester.runpytest_subprocess().assert_outcomes(passed=1)


@pytest.mark.parametrize(("name", "allowed"), [("ISL97671A", True), ("ISL97671", False)])
def test_only_the_isl97671a_takes_50_ma(name, allowed):  # FN7709's first page
    with Bench(strict=False) as bench:
        Host(bench, name, r_set=410.5 / 0.050, leds=6).on()
        assert (bench.violations == []) == allowed
