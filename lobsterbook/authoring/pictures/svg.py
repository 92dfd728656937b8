"""The colours, and the few shapes that every picture uses."""

from collections.abc import Iterable
from html import escape

NAVY, SEA, SHALLOWS, FOAM = "#0b3c5d", "#17648c", "#d7eaf2", "#eef6f9"
RED, SAND, LAND, INK = "#b8402a", "#f7f1e5", "#eadfc3", "#24313a"

Point = tuple[float, float]


def document(width: int, height: int, background: str, *parts: str) -> str:
    """A whole SVG, with `parts` drawn in order."""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        f'width="{width}" height="{height}" stroke-linecap="round" stroke-linejoin="round">'
        f'<rect width="{width}" height="{height}" fill="{background}"/>{"".join(parts)}</svg>'
    )


def path(
    d: str,
    fill: str = "none",
    stroke: str = "none",
    width: float = 1.5,
    attrs: str = "",
) -> str:
    """A path with the data `d`."""
    return f'<path d="{d}" fill="{fill}" stroke="{stroke}" stroke-width="{width:.3g}" {attrs}/>'


def polyline(points: Iterable[Point]) -> str:
    """A path's data for straight lines through `points`."""
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points)


def circle(
    x: float, y: float, r: float, fill: str, stroke: str = "none", width: float = 1.5
) -> str:
    return (
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{r}" fill="{fill}" stroke="{stroke}" '
        f'stroke-width="{width}"/>'
    )


def rounded_rect(
    x: float, y: float, width: float, height: float, fill: str, stroke: str = "none"
) -> str:
    return (
        f'<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="9" fill="{fill}" '
        f'stroke="{stroke}" stroke-width="1.5"/>'
    )


def text(
    x: float,
    y: float,
    words: str,
    size: float = 16,
    colour: str = INK,
    anchor: str = "middle",
    style: str = "",
) -> str:
    """Lines of text, the first at `y`. `style` may be ``bold`` or ``italic``."""
    return "".join(
        f'<text x="{x:.1f}" y="{y + 1.22 * size * i:.1f}" fill="{colour}" text-anchor="{anchor}" '
        f"style=\"font: {style} {size}px 'Source Sans 3'\">{escape(line)}</text>"
        for i, line in enumerate(words.split("\n"))
    )


def place(shape: str, x: float, y: float, scale: float = 1, angle: float = 0) -> str:
    """`shape` scaled, rotated by `angle` degrees, and moved to (x, y)."""
    return f'<g transform="translate({x:.1f} {y:.1f}) rotate({angle}) scale({scale})">{shape}</g>'


def mirrored(half: str) -> str:
    """`half`, and its reflection in the x axis."""
    return f'{half}<g transform="scale(1 -1)">{half}</g>'


def arrow(d: str, colour: str = SEA, width: float = 2.2) -> str:
    """The path `d`, with an arrowhead at its end."""
    name = f"head{colour[1:]}"
    head = (
        f'<marker id="{name}" viewBox="0 0 10 10" refX="7" refY="5" markerWidth="4.5" '
        f'markerHeight="4.5" orient="auto">{path("M0 0L10 5L0 10Z", colour)}</marker>'
    )
    return head + path(d, stroke=colour, width=width, attrs=f'marker-end="url(#{name})"')
