"""What a plot holds. `assets/logview.js` draws `Logs`, and `assets/chart.js` draws a `Chart`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from velotie.report.colours import BLUE, INK

Numbers = Sequence[float | None] | NDArray[Any]
Scale = tuple[float, float]
"""The values at the left and right edges."""


@dataclass(frozen=True, eq=False)
class Trace:
    """Values down an increasing axis. However often a page draws one, it is embedded once."""

    axis: NDArray[Any]
    values: NDArray[Any]
    precision: float | None = None  # by default, a thousandth of the usual value or finer

    @classmethod
    def of(cls, axis: Numbers, values: Numbers) -> "Trace":
        """From points in any order, some of which may be missing."""
        z, v = np.array(axis, float), np.array(values, float)
        order = [i for i in np.argsort(z, kind="stable") if np.isfinite(z[i] + v[i])]
        return cls(z[order], v[order])

    def __bool__(self) -> bool:
        return bool(np.isfinite(self.values).any())


@dataclass(frozen=True)
class Line:
    trace: Trace
    scale: Scale
    label: str = ""  # without one, it has no heading and no read-out
    unit: str = ""
    colour: str = INK
    style: Literal["line", "bold", "dash", "points", "wiggle", "none"] = "line"
    log: bool = False


@dataclass(frozen=True)
class Fill:
    """Shading from `a` to `b`, or to the left edge."""

    a: Line
    b: Line | None
    colours: Sequence[str]
    only_right: bool = False  # only where `a` lies to the right of `b`
    label: str = ""
    read_out: bool = False  # whether its two edges show under the cursor
    grade: Scale = (0, 1)  # with two colours, the values of `a` that take each


@dataclass(frozen=True)
class Strip:
    """A coded curve, with a label and a colour for each code."""

    trace: Trace
    classes: Mapping[int, tuple[str, str]]


@dataclass(frozen=True)
class Zone:
    name: str
    top: float
    base: float
    colour: str


@dataclass(frozen=True)
class Track:
    title: str
    lines: Sequence[Line] = ()
    fills: Sequence[Fill] = ()
    strip: Strip | None = None
    zones: Sequence[Zone] = ()
    width: float = 1.0

    def __bool__(self) -> bool:
        coded = self.strip and self.strip.trace
        return bool(coded or self.zones or any(line.trace for line in self.lines))


@dataclass
class Logs:
    """Tracks beside one vertical axis. Whatever has no data is left out."""

    axis: str
    unit: str
    extent: Scale
    tracks: Sequence[Track]
    tops: Sequence[float] = ()  # ruled across all tracks
    also: Sequence[Line] = ()  # read out with the axis, and not drawn
    height: int = 640
    link: str = ""  # views with the same link zoom together

    def __post_init__(self) -> None:
        self.tracks = [_with_data(track) for track in self.tracks if track]
        self.also = [line for line in self.also if line.trace]


@dataclass(frozen=True)
class Axis:
    label: str = ""
    range: Scale | None = None
    log: bool = False
    down: bool = False
    categories: Sequence[str] = ()  # at 0, 1, 2 and so on


@dataclass(frozen=True)
class Series:
    x: Numbers
    y: Numbers
    label: str = ""
    colour: str = BLUE
    style: Literal["points", "markers", "line", "dash", "bars"] = "points"
    names: Sequence[str] = ()  # of markers, shown under the cursor
    links: Sequence[str] = ()
    bar_width: float = 0.8


@dataclass(frozen=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    note: str = ""
    size: tuple[int, int] = (420, 290)
    same_scale: bool = False
    named: bool = False  # write markers' names where there is room


def span(*traces: Trace, zero: bool = False, tail: float = 0.5) -> Scale:
    """Round limits that hold all but `tail` percent of the values at each end."""
    known = _sample(traces)
    if not known.size:
        return 0.0, 1.0
    low, high = np.percentile(known, [tail, 100 - tail])
    low = min(low, 0) if zero else low
    width = high - low or abs(high) or 1.0
    step = 10 ** np.floor(np.log10(width / 2))
    step *= 5 if width / step > 10 else 1
    return float(step * np.floor(low / step)), float(step * (np.floor(high / step) + 1))


def usual_scale(choices: Sequence[Scale], *traces: Trace) -> Scale:
    """The first of the trade's scales that holds nearly all values, else a fitted one."""
    known = _sample(traces)
    for scale in choices:
        if not known.size or np.mean((known >= min(scale)) & (known <= max(scale))) >= 0.97:
            return scale
    low, high = span(*traces, zero=0 in choices[0])
    return (low, high) if choices[0][0] < choices[0][1] else (high, low)


def _sample(traces: Sequence[Trace]) -> NDArray[Any]:
    known = [trace.values[np.isfinite(trace.values)] for trace in traces]
    return np.concatenate([np.empty(0), *(v[:: v.size // 2000 + 1] for v in known)])


def _with_data(track: Track) -> Track:
    lines = [line for line in track.lines if line.trace]
    fills = [fill for fill in track.fills if fill.a.trace and (not fill.b or fill.b.trace)]
    return Track(track.title, lines, fills, track.strip, track.zones, track.width)
