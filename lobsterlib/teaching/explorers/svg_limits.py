"""What the site's drawing cannot show as matplotlib does, and therefore refuses."""

from collections.abc import Iterator

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

from lobsterlib.errors import InputError


def require_drawable(figure: Figure, moving: list[Artist]) -> None:
    """Refuse what is true of the figure as a whole."""
    for artist in figure.findobj(lambda x: x.get_animated()):
        if artist not in moving:
            raise InputError(
                f"An explorer cannot move {artist}; draw it on one of the axes."
            )
    for artist in moving:
        require_plain(artist)


def require_plain(artist: Artist) -> None:
    """Refuse one moving artist, as it is now."""
    if features := [feature for feature, found in _features(artist) if found]:
        raise InputError(
            f"An explorer cannot move {artist}: the site cannot draw its "
            f"{' or its '.join(features)}. Leave that out, or make the artist a still one."
        )


def _features(a: Artist) -> Iterator[tuple[str, object]]:
    yield (
        "path effects",
        a.get_path_effects() or a.get_sketch_params() or a.get_agg_filter(),
    )
    yield "shaped clipping", a.get_clip_on() and a.get_clip_path() is not None
    if isinstance(a, Line2D):
        yield from _of_a_line(a)
    elif isinstance(a, Patch):
        yield "outline", a.get_linewidth() and to_rgba(a.get_edgecolor())[3]
        yield "hatching", a.get_hatch()
    elif isinstance(a, PolyCollection):
        edges, faces = (
            np.reshape(a.get_edgecolor(), (-1, 4)),
            np.reshape(a.get_facecolor(), (-1, 4)),
        )
        yield "outline (give linewidth=0)", np.any(a.get_linewidth()) and edges[:, 3].any()
        yield "hatching", a.get_hatch()
        yield (
            "several colours",
            len(faces) != 1 and (not len(faces) or (faces != faces[0]).any()),
        )
        yield "colour map", a.get_array() is not None
        yield "offsets", np.any(a.get_offsets())
    elif type(a) is Text:
        words = a.get_text()
        yield "rotation", a.get_rotation() % 360
        yield "mathtext", a.get_parse_math() and words.count("$") - words.count("\\$") >= 2
        yield "second line", "\n" in words or a.get_wrap()
        yield "box", a.get_bbox_patch()
        yield "typeface", list(a.get_fontfamily()) != mpl.rcParams["font.family"]
        yield (
            "bold or italic",
            a.get_fontweight() not in ("normal", 400) or a.get_fontstyle() != "normal",
        )
    else:
        yield "kind (use lines, 'o' markers, patches, fill_between or text)", True


def _of_a_line(line: Line2D) -> Iterator[tuple[str, object]]:
    if line.get_linestyle() != "None":
        yield "gap colour", line.get_gapcolor()
    if line.get_marker() in ("None", "none", ""):
        return
    face = to_rgba(line.get_markerfacecolor())
    edge = to_rgba(line.get_markeredgecolor())
    yield "marker (use 'o')", line.get_marker() != "o"
    yield "hollow or part-filled markers", line.get_fillstyle() != "full" or not face[3]
    yield "marker edges", line.get_markeredgewidth() and edge != face
    yield "markevery", line.get_markevery() is not None
