import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from threading import Event

import pytest

from isl976xx.dimmer import Dimmer
from isl976xx.isl97671 import ISL97671
from isl976xx.isl97694a import ISL97694A
from isl976xx_mocks import Bench

ROUNDS = 60


@pytest.fixture
def eager_threads(bench, monkeypatch):
    """Threads change over as often as they can, and in every transfer."""
    transfer, interval = bench.i2c._transfer, sys.getswitchinterval()
    monkeypatch.setattr(bench.i2c, "_transfer", lambda *a: (time.sleep(1e-6), transfer(*a))[1])
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(interval)


def test_eight_threads_share_two_drivers_and_one_bus(bench, eager_threads):
    chips = [bench.add("ISL97671"), bench.add("ISL97694A")]
    one, other = ISL97671(bench.i2c), ISL97694A(bench.i2c, resolution=12)
    one.enabled = other.enabled = True
    mark = len(bench.log)
    # Each thread owns one setting, and most share their register with another thread's.
    jobs = [
        (one, "level", range(ROUNDS)),
        (one, "short_threshold", [None, 4.8, 3.6] * (ROUNDS // 3)),
        (one, "switching_frequency", [600_000, 1_200_000] * (ROUNDS // 2)),
        (one, "phase_shift", [False, True] * (ROUNDS // 2)),
        (one, "phase_step", [n % 50 for n in range(ROUNDS)]),
        (other, "level", [0x800 + 17 * n for n in range(ROUNDS)]),
        (other, "phase_shift", [False, True] * (ROUNDS // 2)),
        (other, "enabled", [False, True] * (ROUNDS // 2)),
    ]

    def work(driver, member, values):
        for value in values:
            setattr(driver, member, value)
            assert getattr(driver, member) == value

    with ThreadPoolExecutor(8) as pool:
        for future in [pool.submit(work, *job) for job in jobs]:
            future.result()

    def written(address, register):
        sent = (t.written for t in bench.log[mark:] if t.address == address and not t.read)
        return [value for target, value in sent if target == register]

    assert written(0x2C, 0x00) == list(range(ROUNDS))
    halves = zip(written(0x2D, 0x00), written(0x2D, 0x02))
    assert [msb << 4 | lsb >> 4 for msb, lsb in halves] == jobs[5][2]
    assert [len(written(*where)) for where in ((0x2C, 8), (0x2C, 10), (0x2D, 1))] == [
        2 * ROUNDS
    ] * 3
    assert (chips[0].registers[8], chips[0].registers[10], chips[1].registers[1]) == (
        0x19,
        0x89,
        0x0B,
    )


@contextmanager
def stalled(bench, monkeypatch, call):
    """Runs ``call`` in a thread that stops at its first transfer, until the block ends."""
    transfer, reached, release = bench.i2c._transfer, Event(), Event()

    def stall(*arguments):
        reached.set()
        assert release.wait(10)
        return transfer(*arguments)

    monkeypatch.setattr(bench.i2c, "_transfer", stall)
    with ThreadPoolExecutor(2) as pool:
        first = pool.submit(call)
        assert reached.wait(10)
        try:
            yield pool
        finally:
            release.set()
        first.result()


def test_a_thread_that_waits_during_deinit_does_not_light_it_again(bench, monkeypatch):
    chip = bench.add("ISL97671")
    backlight = ISL97671(bench.i2c)
    backlight.enabled = True
    with stalled(bench, monkeypatch, backlight.deinit) as pool:
        late = pool.submit(setattr, backlight, "enabled", True)
        assert not wait([late], timeout=0.02).done
    assert "deinitialized" in str(late.exception())
    bench.advance(0.1)
    assert chip.light == 0


def test_chips_on_different_buses_do_not_wait_for_each_other(bench, monkeypatch):
    elsewhere = Bench()
    bench.add("ISL97671")
    chip = elsewhere.add("ISL97671")
    one, other = ISL97671(bench.i2c), ISL97671(elsewhere.i2c)
    with stalled(bench, monkeypatch, one.restore) as pool:
        pool.submit(setattr, other, "level", 7).result(timeout=5)
        assert chip.registers[0] == 7


def test_a_lightness_set_beside_a_fading_thread_is_the_last_word(bench, eager_threads):
    chip = bench.add("ISL97694A")
    dimmer = Dimmer(ISL97694A(bench.i2c, resolution=12))
    with ThreadPoolExecutor(1) as pool:
        for _ in range(ROUNDS):
            dimmer.fade_to(1, 0.05)
            fading = pool.submit(dimmer.wait)
            time.sleep(1e-5)
            dimmer.lightness = 0
            fading.result()
            assert (chip.registers[0], chip.registers[2]) == (0, 0)
