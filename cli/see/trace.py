"""Writes a run as a VCD file, for PulseView or GTKWave."""

from __future__ import annotations

import heapq
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

from vcd import VCDWriter

from isl976xx_mocks import Bench
from isl976xx_mocks.chips.chip import ChainChip, I2CChip

from ..errors import BadInput
from . import waves

TICK = 100e-9
MOST_EDGES = 2_000_000
LONGEST = 20  # seconds: viewers expand the file to a sample for each tick
ANALOG_PINS = ("ACTL", "V_DIM")  # in volts, which GTKWave shows and PulseView skips


def check_length(start: float, end: float) -> None:
    if end - start > LONGEST:
        raise BadInput(
            f"{end - start:.3g} s is too long for a VCD file (at most {LONGEST} s): "
            f"pass a window, such as --window {start:g}:{start + LONGEST:g}"
        )


def write(bench: Bench, path: Path, start: float, end: float) -> None:
    first = bench.chips[0]
    signals = {}
    if isinstance(first, ChainChip):
        mode = next((transfer.mode for transfer in reversed(bench.log)), 0)
        bus = {"CLK": mode >> 1, "MOSI": 0, "MISO": 0}
        pins = ["CS", *first.pins]
    else:
        on_i2c = isinstance(first, I2CChip) and first.circuit.bus
        bus, pins = {"SCL": 1, "SDA": 1} if on_i2c else {}, list(first.pins)
    for pin in pins:
        settings = [(0.0, float(pin in ("EN", "CS")), 0.0, 0.0)]
        settings += [(e.time, e.level, e.frequency, 0.0) for e in bench.edges if e.pin == pin]
        signals[pin] = waves.spans(settings, start, end)
    for place, chip in enumerate(bench.chips):
        for n in range(len(chip.channels)):
            settings = [(s.time, s.duties[n], s.frequency, s.phases[n]) for s in chip.history]
            signals[f"CH{place * len(chip.channels) + n}"] = waves.spans(settings, start, end)
    transfers = [transfer for transfer in bench.log if bus and start <= transfer.time < end]

    edges = sum(span.edges for spans in signals.values() for span in spans)
    edges += sum(32 * (2 + len(transfer.written) + len(transfer.read)) for transfer in transfers)
    if edges > MOST_EDGES or end - start > LONGEST:
        shorter = min(LONGEST, 0.9 * (end - start) * MOST_EDGES / edges)
        raise BadInput(
            f"{end - start:.3g} s with {edges:,.0f} edges is too long for a VCD file "
            f"(at most {LONGEST} s and {MOST_EDGES:,} edges): "
            f"pass a window, such as --window {start:g}:{start + shorter:.3g}"
        )

    streams: list[Iterable[waves.Change]] = [
        (waves.volts if name in ANALOG_PINS else waves.pwm)(name, spans)
        for name, spans in signals.items()
    ]
    streams.append(chain.from_iterable(map(waves.spi if "CLK" in bus else waves.i2c, transfers)))
    with path.open("w") as file:
        writer = VCDWriter(file, timescale="100 ns", date="", init_timestamp=round(start / TICK))
        wires = {}
        for name in (*bus, *signals):
            kind, size = ("real", 64) if name in ANALOG_PINS else ("wire", 1)
            wires[name] = writer.register_var(first.name, name, kind, size, bus.get(name, 0))
        last = 0
        for time, name, level in heapq.merge(*streams, key=lambda change: change[0]):
            last = round(time / TICK)
            writer.change(wires[name], last, level)
        writer.close(max(last, round(end / TICK)) + 1)
