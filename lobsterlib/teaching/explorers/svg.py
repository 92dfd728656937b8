"""A figure's moving artists as SVG elements whose shape or words can be swapped."""

from base64 import b64encode
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from html import escape
from io import BytesIO

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.typing import ColorType

from lobsterlib._checks import Floats
from lobsterlib.teaching.explorers import svg_limits

# Coordinates are whole numbers of this many units to the point: short, and exact enough.
_UNITS = 8
_ANCHORS = {"left": "start", "center": "middle", "right": "end"}
_BASELINES = {
    "top": "hanging",
    "center": "central",
    "center_baseline": "central",
    "bottom": "text-after-edge",
}


@dataclass
class Part:
    """One SVG element. Its state is a path's ``d``, or a text's ``"x y words"``."""

    artist: Artist
    tag: str
    style: Callable[[], str]
    shape: Callable[[], str]

    def state(self) -> str:
        return self.shape() if self.artist.get_visible() else ""

    def markup(self) -> str:
        state, style = self.state(), self.style()
        if self.tag == "path":
            return f'<path data-part {style} d="{state}"/>'
        x, y, words = (state or "0 0 ").split(" ", 2)
        return f'<text data-part {style} x="{x}" y="{y}">{escape(words)}</text>'


class Drawing:
    """A figure as a still background with its moving `parts` on top."""

    def __init__(self, figure: Figure, moving: list[Artist]) -> None:
        svg_limits.require_drawable(figure, moving)
        self.figure, self.moving = figure, moving
        self.scale = _UNITS * 72 / figure.dpi
        self.height = figure.bbox.height
        self.parts = [part for artist in moving for part in self._parts(artist)]

    def markup(self, alt: str) -> str:
        width, height = np.rint(np.multiply(self.figure.bbox.size, self.scale)).astype(int)
        return (
            f'<svg viewBox="0 0 {width} {height}" role="img" aria-label="{escape(alt)}" '
            f'stroke-linejoin="round"><image width="{width}" height="{height}" '
            f'href="data:image/svg+xml;base64,{self._background()}"/>'
            f"{''.join(map(self._clipped, self.parts))}</svg>"
        )

    def _background(self) -> str:
        visible = [artist for artist in self.moving if artist.get_visible()]
        for artist in visible:
            artist.set_visible(False)
        svg = BytesIO()
        with mpl.rc_context({"svg.fonttype": "path", "savefig.bbox": None}):
            self.figure.savefig(svg, format="svg", metadata={"Date": None})
        for artist in visible:
            artist.set_visible(True)
        return b64encode(svg.getvalue()).decode()

    def _clipped(self, part: Part) -> str:
        box = part.artist.get_clip_box()
        if box is None or not part.artist.get_clip_on():
            return part.markup()
        (x, bottom), (right, y) = self._units(box.get_points())
        w, h = right - x, bottom - y
        return (
            f'<svg x="{x}" y="{y}" width="{w}" height="{h}" viewBox="{x} {y} {w} {h}">'
            f"{part.markup()}</svg>"
        )

    def _units(self, pixels: Floats) -> list[list[int]]:
        flipped = (pixels * [1, -1] + [0, self.height]) * self.scale
        points: list[list[int]] = np.rint(flipped.clip(-1e7, 1e7)).astype(int).tolist()
        return points

    def _trace(self, runs: Iterable[Floats], end: str = "") -> str:
        """Join each run of points with straight lines, in relative coordinates."""
        pieces = []
        for run in runs:
            if len(run) > 1:
                points = self._units(run)
                steps = " ".join(map(str, np.diff(points, axis=0).ravel().tolist()))
                pieces.append(f"M{points[0][0]} {points[0][1]}l{steps}{end}")
        return "".join(pieces).replace(" -", "-")

    def _stroke(self, line: Line2D) -> str:
        pixels = _pixels(line, line.get_path())
        finite = np.isfinite(pixels).all(axis=1)
        if finite.all():
            return self._trace([pixels])
        runs = np.split(pixels, np.flatnonzero(~finite))
        return self._trace(run[np.isfinite(run).all(axis=1)] for run in runs)

    def _dots(self, line: Line2D) -> str:
        """Markers, as lines of no length with round ends."""
        pixels = line.get_transform().transform(line.get_xydata())
        points = self._units(pixels[np.isfinite(pixels).all(axis=1)])
        return "".join(f"M{x} {y}h0" for x, y in points)

    def _words(self, text: Text) -> str:
        pixels = text.get_transform().transform([text.get_unitless_position()])
        if not np.isfinite(pixels).all():
            return ""
        [(x, y)] = self._units(pixels)
        return f"{x} {y} {text.get_text()}"

    def _parts(self, artist: Artist) -> Iterator[Part]:
        a = artist
        if isinstance(a, Line2D):
            if a.get_linestyle() != "None":
                yield Part(a, "path", lambda: _line_style(a), lambda: self._stroke(a))
            if a.get_marker() == "o":
                yield Part(a, "path", lambda: _dot_style(a), lambda: self._dots(a))
        elif isinstance(a, Patch):
            yield Part(
                a,
                "path",
                lambda: _paint("fill", a.get_facecolor()),
                lambda: self._trace(a.get_path().to_polygons(a.get_transform()), "z"),  # type: ignore[arg-type]
            )
        elif isinstance(a, PolyCollection):
            yield Part(
                a,
                "path",
                lambda: _paint("fill", tuple(np.ravel(a.get_facecolor())[:4])),
                lambda: self._trace((_pixels(a, p) for p in a.get_paths()), "z"),
            )
        elif isinstance(a, Text):
            yield Part(a, "text", lambda: _text_style(a), lambda: self._words(a))


def _pixels(artist: Artist, path: Path) -> Floats:
    return artist.get_transform().transform(path.vertices)


def _paint(role: str, color: ColorType, alpha: float | None = None) -> str:
    return f'{role}="{to_hex(color)}" {role}-opacity="{to_rgba(color, alpha)[3]:g}"'


def _line_style(line: Line2D) -> str:
    width = line.get_linewidth() * _UNITS
    style = f'fill="none" {_paint("stroke", line.get_color(), line.get_alpha())}'
    # matplotlib has no public way to read a line's dashes.
    offset, dashes = vars(line)["_dash_pattern"]
    if dashes:
        style += f' stroke-dasharray="{" ".join(f"{x * _UNITS:g}" for x in dashes)}"'
        if offset:
            style += f' stroke-dashoffset="{offset * _UNITS:g}"'
    return f'{style} stroke-width="{width:g}"'


def _dot_style(line: Line2D) -> str:
    width = (line.get_markersize() + line.get_markeredgewidth()) * _UNITS
    paint = _paint("stroke", line.get_markerfacecolor(), line.get_alpha())
    return f'{paint} stroke-width="{width:g}" stroke-linecap="round"'


def _text_style(text: Text) -> str:
    return (
        f"{_paint('fill', text.get_color(), text.get_alpha())} "
        'font-family="DejaVu Sans, Verdana, sans-serif" '
        f'font-size="{float(text.get_fontsize()) * _UNITS:g}" '
        f'text-anchor="{_ANCHORS[text.get_horizontalalignment()]}" '
        f'dominant-baseline="{_BASELINES.get(text.get_verticalalignment(), "auto")}"'
    )
