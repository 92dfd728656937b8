"""An explorer on the site: every state computed now, and swapped in by explorer.js."""

import json
import math
from html import escape
from itertools import product

from lobsterlib.errors import InputError
from lobsterlib.teaching.explorers import svg_limits
from lobsterlib.teaching.explorers.scene import Scene
from lobsterlib.teaching.explorers.slider import Slider
from lobsterlib.teaching.explorers.svg import Drawing

MAX_STATES = 5000


def states(scene: Scene, drawing: Drawing) -> dict[str, object]:
    """Run the model at every combination of the sliders, the last varying fastest.

    A track holds one part's distinct ``values`` and the ``index`` of each state's value.
    """
    sliders = scene.sliders
    count = math.prod(len(slider.values) for slider in sliders.values())
    if count > MAX_STATES:
        raise InputError(
            f"The sliders have {count:,} combinations and a page holds {MAX_STATES:,}; "
            "give them fewer values."
        )
    styles = [part.style() for part in drawing.parts]
    rows = []
    for values in product(*(slider.values for slider in sliders.values())):
        settings = dict(zip(sliders, values, strict=True))
        try:
            readout = scene.move(settings)
            for artist in scene.moving:
                svg_limits.require_plain(artist)
        except Exception as error:
            raise InputError(f"{error} (The sliders were at {settings}.)") from error
        if [part.style() for part in drawing.parts] != styles:
            raise InputError(
                f"update changed an artist's style at {settings}; draw one artist for "
                "each style, and hide those that are not needed."
            )
        rows.append([readout, *(part.state() for part in drawing.parts)])

    tracks = []
    for column in zip(*rows, strict=True):
        distinct: dict[str, int] = {}
        index = [distinct.setdefault(value, len(distinct)) for value in column]
        tracks.append({"values": list(distinct), "index": index})
    return {
        "texts": [slider.texts for slider in sliders.values()],
        "readout": tracks[0],
        "parts": tracks[1:],
    }


def to_html(scene: Scene) -> str:
    """The whole explorer. Without JavaScript, or on paper, it shows its starting state."""
    scene.move({})
    drawing = Drawing(scene.figure, scene.moving)
    data = json.dumps(states(scene, drawing), separators=(",", ":"), ensure_ascii=False)
    data = data.replace("<", "\\u003c")
    readout = scene.move({})
    return (
        '<form class="explorer tex2jax_ignore mathjax_ignore" autocomplete="off">'
        f"{''.join(map(_control, scene.sliders.values()))}"
        f"{drawing.markup(scene.alt)}"
        f'<div class="explorer-readout" role="status">{escape(readout)}</div>'
        '<button type="button">Reset</button>'
        f'<script type="application/json">{data}</script></form>'
    )


def _control(slider: Slider) -> str:
    position = slider.position(slider.start)
    return (
        f"<label><span>{escape(slider.label)}</span>"
        f'<input type="range" min="0" max="{len(slider.values) - 1}" value="{position}">'
        f'<b aria-hidden="true">{escape(slider.texts[position])}</b></label>'
    )
