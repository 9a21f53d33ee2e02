"""From data to places on a chart, with round ticks."""

from dataclasses import dataclass
from math import ceil, floor, log10

import numpy as np

from graphalike.report.charts import Axis
from graphalike.runtime.arrays import Floats

MOST_TICKS = 6
MOST_CHARACTERS_ACROSS = 34
MARGIN = 0.03
DURATIONS = {
    1e-6: "1 µs",
    1e-3: "1 ms",
    1: "1 s",
    60: "1 min",
    3600: "1 h",
    86_400: "1 day",
    2_592_000: "30 days",
}
LONG_UNITS = ((86_400, "days"), (3600, "h"), (60, "min"))
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Scale:
    axis: Axis
    low: float
    high: float
    """Both are exponents on a logarithmic axis."""
    start: float
    end: float

    @classmethod
    def covering(cls, axis: Axis, values: Floats, start: float, end: float) -> "Scale":
        values = _transformed(axis, values)
        values = values[np.isfinite(values)]
        if (axis.zero and not axis.log) or len(values) == 0:
            values = np.append(values, 0)
        low, high = float(values.min()), float(values.max())
        margin = MARGIN * high - MARGIN * low
        if margin <= 1e-12 * abs(high):  # a single value
            margin = max(1, abs(high) / 1000)
        return cls(axis, low if axis.zero and low == 0 else low - margin, high + margin, start, end)

    def place(self, values: Floats) -> Floats:
        """NaN for what the axis cannot show."""
        share = (_transformed(self.axis, values) - self.low) / (self.high - self.low)
        return self.start + share * (self.end - self.start)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        values = _log_ticks(self.low, self.high) if self.axis.log else _linear_ticks(self.low, self.high)
        labels = [self._label(value) for value in values]
        named = {size: name for size, name in DURATIONS.items() if self.low <= log10(size) <= self.high}
        if self.axis.seconds and len(named) > 1:
            values, labels = list(named), list(named.values())
        ticks = list(zip(self.place(np.array(values)).round(1).tolist(), labels, strict=True))
        crowded = self.start < self.end and sum(map(len, labels)) > MOST_CHARACTERS_ACROSS
        return ticks[::2] if crowded else ticks

    def _label(self, value: float) -> str:
        if self.axis.percent:
            return np.format_float_positional(100 * value, 6, fractional=False, trim="-") + "%"
        if self.axis.seconds:
            size, unit = next((each for each in LONG_UNITS if value >= 2 * each[0]), (1, "s"))
            return f"{value / size:.{8 if size == 1 else 3}g} {unit}"
        if value == 0 or (self.axis.plain and abs(value) < 1e6):
            return f"{value:.8g}"
        if 1e-3 <= abs(value) < 1e6:
            return f"{value:,.8g}"
        mantissa, exponent = f"{value:.9e}".split("e")
        power = "10" + str(int(exponent)).translate(SUPERSCRIPTS)
        return power if float(mantissa) == 1 else f"{float(mantissa):.10g}·{power}"


def _transformed(axis: Axis, values: Floats) -> Floats:
    values = np.asarray(values, np.float64)
    return np.log10(np.where(values > 0, values, np.nan)) if axis.log else values


def _linear_ticks(low: float, high: float) -> list[float]:
    unit = 10.0 ** floor(log10((high - low) / MOST_TICKS))
    step = next(unit * times for times in (1, 2, 5, 10) if (high - low) / (unit * times) <= MOST_TICKS)
    return [count * step for count in range(ceil(low / step), floor(high / step) + 1)]


def _log_ticks(low: float, high: float) -> list[float]:
    if high - low < 0.7:
        return _linear_ticks(10**low, 10**high)
    if high - low < 2:
        values = (times * 10.0**power for power in range(floor(low), ceil(high)) for times in (1, 2, 5))
        return [value for value in values if low <= log10(value) <= high]
    step = ceil((high - low) / MOST_TICKS)
    return [10.0**power for power in range(ceil(low), min(floor(high), 308) + 1) if power % step == 0]
