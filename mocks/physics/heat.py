"""The junction's temperature."""

from __future__ import annotations

import math

#: An assumption, in seconds: no datasheet says how fast a chip and its patch of board warm up.
TIME_CONSTANT = 10.0
_PAST = 1e-6  # degrees beyond a threshold, so that it has surely been crossed


class Junction:
    """With an ambient, it heads for ``ambient + theta_ja x watts`` with one time constant.

    Without one, it is whatever a test last set. It is worked out when asked for, so that time
    costs nothing until a threshold is crossed.
    """

    def __init__(self, now: float, ambient: float | None, theta_ja: float, lag: float) -> None:
        self.ambient = ambient
        self._theta_ja = theta_ja
        self._lag = lag
        self._since = now
        self._from = self._towards = 25.0 if ambient is None else ambient

    def at(self, now: float) -> float:
        if self.ambient is None:
            return self._from
        left = math.exp((self._since - now) / self._lag)
        return self._towards + (self._from - self._towards) * left

    def set(self, now: float, celsius: float) -> None:
        self._since, self._from = now, celsius

    def dissipate(self, now: float, watts: float) -> None:
        assert self.ambient is not None
        self.set(now, self.at(now))
        self._towards = self.ambient + self._theta_ja * watts

    def crosses(self, threshold: float) -> float:
        """When it will next pass that temperature; infinite if it will not."""
        beyond = threshold + math.copysign(_PAST, self._towards - self._from)
        if not min(self._from, self._towards) < beyond < max(self._from, self._towards):
            return math.inf
        left = (beyond - self._towards) / (self._from - self._towards)
        return self._since - self._lag * math.log(left)
