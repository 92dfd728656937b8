"""Showing a widget so that it does not look broken once its kernel has gone.

A saved notebook names its widgets but does not hold them, so after a restart JupyterLab
puts an error in their place. Beside each widget goes a notice, with a picture and a style
sheet that show the picture, and not the error, for as long as the widget is not alive.
"""

from html import escape

import ipywidgets
from IPython.display import display

from lobsterlib.teaching.strictness import is_strict

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"

_ALIVE = ".lobster-awake:not(.jupyter-widgets-disconnected)"
_NOTICE = ".jp-OutputArea-child:has(.lobster-asleep)"
_FRAME = ".lm-Panel.jp-OutputArea-output"  # JupyterLab's box for a widget, or for its error
_STYLE = f"""<style>
{_NOTICE}:has(+ * {_ALIVE}), {_NOTICE} + :has({_FRAME}):not(:has({_ALIVE})) {{ display: none; }}
{_NOTICE}:has(+ * {_FRAME}) img {{ display: block !important; }}
</style>"""


def show(widget: ipywidgets.Widget, what: str, text: str, png: str = "") -> None:
    """Show `widget`, which the reader knows as `what`, with `text` and `png` to stand in."""
    notice = (
        f"<p><b>No {escape(what)}?</b> In the menu, choose "
        "<b>Run</b>, then <b>Run All Cells</b>.</p>"
    )
    # The book's own notebooks are stored without their widgets, and so need no more.
    if not is_strict():
        notice += _STYLE
        if png:
            notice += (
                f'<img style="display:none" width="760" alt="{escape(text)}" '
                f'src="data:image/png;base64,{png}">'
            )
    widget.add_class("lobster-awake")
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    still = {"text/plain": text} | ({"image/png": png} if png else {})
    display({"text/html": f'<div class="lobster-asleep">{notice}</div>'}, raw=True)
    display({WIDGET_VIEW: view, **still}, raw=True)
