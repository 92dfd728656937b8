"""Lobsters from above, facing left. The eyes are at the origin, and the tail ends at x = 350."""

from typing import NamedTuple

import numpy as np

from lobsterbook.authoring.pictures.svg import circle, mirrored, path, polyline

CARAPACE, TIP = 128, 350


class Colours(NamedTuple):
    """A lobster's colour scheme."""

    shell: str
    pale: str
    line: str
    spot: str


ADULT = Colours("#cf5f38", "#eb9a63", "#6e2414", "#fbe7bd")
YOUNG = Colours("#9a7443", "#d2b27a", "#4f3719", "#fbe7bd")
GLASSY = Colours("#d5eaf2", "#eef7fa", "#2f6f92", "#e9f4f8")
MOTTLED = Colours("#b5744a", "#dba673", "#5c3019", "#f3d9ac")


def spiny(c: Colours = ADULT, eggs: bool = False) -> str:
    """A spiny lobster, with `eggs` under the tail if it is berried."""
    legs = "".join(
        _leg(f"M{x} 30L{x + dx} 74L{x + 2.1 * dx - 14} {y}l{dx / 2 - 8} 16", c)
        for x, dx, y in [
            (34, -24, 88),
            (54, -12, 108),
            (74, 2, 116),
            (94, 16, 112),
            (112, 30, 98),
        ]
    )
    antennules = path("M0 4L-62 7L-128 3M-62 7L-118 22", stroke=c.line, width=3)
    antennules += path("M0 4L-62 7L-128 3M-62 7L-118 22", stroke=c.pale, width=1.6)
    base = path(
        "M10 8L-16 12l-7-5l-2 8L-42 21l-8-4l-1 8L-66 33"
        "L-60 46l13-4l0 9l10-12l14-4l1 9l10-12L16 30Z",
        c.pale,
        c.line,
    )
    outline = (
        "C4 -18 6 -26 22 -33C48 -46 100 -47 128 -37V37C100 47 48 46 22 33C6 26 4 18 0 0Z"
    )
    spines = "".join(
        path(f"M{x} {y - 3}l-8 3l8 3", c.spot, c.line, 0.9)
        for x, ys in [
            (34, [8, 22]),
            (50, [12, 29]),
            (80, [7, 21, 35]),
            (98, [13, 29]),
            (115, [7, 22]),
        ]
        for y in ys
    )
    face = (
        path("M6 10L-3 21", stroke=c.line, width=4)
        + circle(-4, 22, 5.5, "#1d1512")
        + path("M20 4L-12 11L20 14", c.spot, c.line, 1.1)
        + path("M68 0Q66 26 46 40", stroke=c.line, width=1.1)
    )
    spots = "".join(circle(x, y, 4.6, c.spot) for x, y in [(170, 24), (276, 14)])
    return (
        mirrored(legs + antennules + _antenna(c) + base + (_eggs() if eggs else ""))
        + _tail(c, 37, 25)
        + path("M0 0" + outline, c.shell, c.line)
        + mirrored(spines + face + spots)
    )


def slipper(c: Colours = MOTTLED) -> str:
    """A slipper lobster."""
    legs = "".join(
        _leg(f"M{x} 44L{x + dx} 74l{dx - 14} 16", c)
        for x, dx in [(40, -12), (60, -6), (80, 0), (98, 8), (114, 16)]
    )
    plates = (
        path("M-18 5C-40 0 -72 2 -70 22C-68 44 -40 46 -18 36Z", c.pale, c.line)
        + path("M4 8L-22 12L-42 50C-30 64 -8 62 4 52Z", c.shell, c.line)
        + path("M0 2L-74 1l-12 7", stroke=c.line, width=1.3)
    )
    outline = "M0 -52L26 -55l5 4C60 -60 104 -59 128 -48V48C104 59 60 60 31 51l-5 4L0 52Q-7 0 0 -52Z"
    rng = np.random.default_rng(1)
    grains = "".join(
        circle(x + rng.uniform(-3, 3), y + rng.uniform(-3, 3), 1.9, c.pale)
        for x in range(20, 124, 11)
        for y in range(5, 48, 10)
    )
    return (
        mirrored(legs + plates)
        + _tail(c, 48, 34)
        + path(outline, c.shell, c.line)
        + mirrored(grains + circle(8, 42, 4.5, "#1d1512", c.spot))
    )


def larva(c: Colours = GLASSY) -> str:
    """A phyllosoma: two flat plates, stalked eyes and long legs."""
    legs = "".join(
        path(
            f"M{x} 30l{dx} 62l{dx - 26} 52l-24 14M{x + dx} 92l30 22", stroke=c.line, width=3
        )
        for x, dx in [(118, -46), (136, -12), (152, 22), (166, 58)]
    )
    eye = path("M6 4L-30 34M4 3L-44 10", stroke=c.line, width=3)
    eye += circle(-33, 37, 8, "#1d1512")
    return (
        mirrored(legs + eye)
        + path("M176 -10L226 -5V5L176 10Z", c.shell, c.line, 3)
        + circle(140, 0, 44, c.shell, c.line, 3)
        + path("M0 0C10 -50 120 -78 126 0C120 78 10 50 0 0Z", c.pale, c.line, 3)
    )


def _leg(d: str, c: Colours) -> str:
    return path(d, stroke=c.line, width=7) + path(d, stroke=c.pale, width=4.4)


def _antenna(c: Colours) -> str:
    """An antenna, which tapers along a Bézier curve."""
    t = np.linspace(0, 1, 30)
    weights = np.array([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
    middle = np.array([-62 + 39j, -210 + 100j, -150 + 190j, 130 + 168j]) @ weights
    along = np.gradient(middle)
    side = 1j * along / abs(along) * (6 - 5.4 * t)
    edge = np.append(middle + side, (middle - side)[::-1])
    outline = polyline(zip(edge.real, edge.imag, strict=True)) + "Z"
    return path(outline, c.shell, c.line, 1.1)


def _tail(c: Colours, first: float, last: float) -> str:
    """Six segments, narrowing from a half-width of `first` to `last`, and the fan."""
    fan = mirrored(
        path(
            f"M282 {last - 14}L284 {last}"
            f"Q306 {last + 34} 330 {last + 34}Q346 {last + 20} 338 {last + 8}Z",
            c.pale,
            c.line,
        )
        + path(
            f"M284 6L286 {last - 6}Q316 {last + 14} 340 {last + 12}Q352 {last - 2} 346 12Z",
            c.pale,
            c.line,
        )
    ) + path(f"M286 -17L342 -14Q{TIP + 8} 0 342 14L286 17Z", c.pale, c.line)
    segments = [
        path(
            f"M{x - 4} {-w}l20 -5l15 -3l-3 10Q{x + 36} 0 {x + 28} {w - 2}l3 10l-15 -3l-20 -5Z",
            c.shell,
            c.line,
        )
        for x, w in zip(
            np.linspace(CARAPACE, 262, 6), np.linspace(first, last, 6) - 2, strict=True
        )
    ]
    return fan + "".join(reversed(segments))


def _eggs() -> str:
    rng = np.random.default_rng(2)
    return "".join(
        circle(x, 41 - (x - 150) / 12 + rng.uniform(0, 19), 5, "#ff9d1c", "#b85c00", 1)
        for x in rng.uniform(150, 268, 70)
    )
