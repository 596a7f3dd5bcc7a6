"""The questions that the datasheets leave open, and the two readings of each."""

from __future__ import annotations

from collections.abc import Mapping

#: The first reading is the default. docs/open-questions.md gives the evidence for each.
READINGS = {
    "both_mode_bits": ("pwm", "i2c"),
    "channels_when_off": ("mask", "zero"),
    "fault_clearing": ("write", "toggle"),
    "pwm_pin_in_i2c_mode": ("ignored", "gates"),
    "registers_after_pwm_low": ("kept", "lost"),
    "brightness_in_pwm_mode": ("live", "programmed"),
    "registers_after_enable_low": ("lost", "kept"),
    "thermal_bit_after_cooling": ("held", "cleared"),
    "bus_after_pwm_low": ("ready", "waking"),
}


def resolve(chosen: Mapping[str, str] | None) -> dict[str, str]:
    """Every question's reading: the chosen one, or else the default."""
    readings = {question: answers[0] for question, answers in READINGS.items()}
    for question, answer in (chosen or {}).items():
        if question not in READINGS:
            raise ValueError(f"no open question {question!r}: choose from {', '.join(READINGS)}")
        if answer not in READINGS[question]:
            raise ValueError(f"{question} must be one of {READINGS[question]}, not {answer!r}")
        readings[question] = answer
    return readings
