"""Putting a deck's words, pictures and tables into the template's placeholders."""

from collections.abc import Sequence
from datetime import datetime
from io import BytesIO
from typing import Any

import numpy as np
import pptx
from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import MathTextParser
from PIL import Image
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.lang import MSO_LANGUAGE_ID
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.presentation import Presentation
from pptx.util import Inches, Pt

from lobsterbook.slides import template, text
from lobsterbook.slides.outline import LICENCE, Deck, Slide, error_context
from lobsterbook.slides.outputs import Picture
from lobsterbook.slides.template import Box, Shape
from lobsterlib._display import Table

_MIN_DPI = 100  # no picture is stretched further than this
_EQUATION_DPI, _EQUATION_SIZE, _EQUATION_COLOUR = 200, 48, "#0b3c5d"
_TABLE_SIZES = (24, 22, 20, 18, 16)
_WRAP_FROM = 20  # a table shrinks this far before its cells wrap
_CELL_MARGIN = 0.12  # inches
_SLIDE_NUMBER_FIELD = "{C1FF6DA9-008F-8B48-92A6-B652298478BF}"  # any GUID will do


def to_bytes(deck: Deck) -> bytes:
    """The deck as a PowerPoint file."""
    presentation = pptx.Presentation(str(template.PATH))
    for number, slide in enumerate(deck.slides, 1):
        with error_context(deck.outline, number, slide.title):
            _add_slide(
                presentation,
                slide,
                f"Counting Lobsters · {deck.credit} · CC BY 4.0",
                number,
            )
    # python-pptx adds a notes master if the template has none, but does not list it.
    if not presentation.element.xpath("p:notesMasterIdLst"):
        id = presentation.part.relate_to(
            presentation.notes_master.part, RELATIONSHIP_TYPE.NOTES_MASTER
        )
        entry = f'<p:notesMasterIdLst {nsdecls("p", "r")}><p:notesMasterId r:id="{id}"/>'
        presentation.element.insert(1, parse_xml(f"{entry}</p:notesMasterIdLst>"))
    properties = presentation.core_properties
    properties.title, properties.comments, properties.language = (
        deck.title,
        LICENCE,
        "en-GB",
    )
    properties.author = properties.last_modified_by = "The Counting Lobsters authors"
    properties.created = properties.modified = datetime.now()
    presentation.save(buffer := BytesIO())
    return buffer.getvalue()


def _add_slide(presentation: Presentation, slide: Slide, footer: str, number: int) -> None:
    """Add a slide, and fill each of its placeholders according to the placeholder's name."""
    layout: Shape = presentation.slide_layouts.get_by_name(slide.layout)
    if layout is None:
        raise ValueError(f"{template.PATH.name} has no layout named {slide.layout}.")
    page: Shape = presentation.slides.add_slide(layout)
    for shape in layout.placeholders:
        if shape.name in ("Footer", "Number"):  # add_slide leaves these out
            page.shapes.clone_placeholder(shape)
    paragraphs = {
        "Title": [slide.title],
        "Points": slide.points,
        "Label": [slide.label] if slide.label else [],
        "Simulated": ["Simulated data"] if slide.simulated else [],
        "Footer": [footer],
    }
    for shape in list(page.placeholders):
        original = layout.placeholders.get(shape.placeholder_format.idx)
        shape.name, box = original.name, template.read_box(original)
        if shape.name == "Number":
            _write_number(shape, number)
        elif shape.name in paragraphs:
            _write_text(shape, paragraphs[shape.name], box)
        elif shape.name != "Content":
            raise ValueError(
                f"{template.PATH.name} has an unknown placeholder, {shape.name}."
            )
        elif slide.table:
            _insert_table(shape, slide.table, box, slide.title)
        elif slide.picture:
            _insert_picture(shape, slide.picture, box, _MIN_DPI)
        else:
            _insert_picture(
                shape, Picture(_typeset(slide.equation), slide.alt), box, _EQUATION_DPI
            )
    page.notes_slide.notes_text_frame.text = text.plain(slide.notes)


def _write_number(shape: Shape, number: int) -> None:
    """Write the slide's number as a field, which PowerPoint keeps up to date."""
    field = f'<a:fld {nsdecls("a")} id="{_SLIDE_NUMBER_FIELD}" type="slidenum">'
    paragraph = shape.text_frame.paragraphs[0]._p  # noqa: SLF001
    paragraph.append(parse_xml(f"{field}<a:t>{number}</a:t></a:fld>"))


def _write_text(shape: Shape, paragraphs: Sequence[str], box: Box) -> None:
    """Fill a text placeholder, or remove it if there is no text. Overflow is refused."""
    if not paragraphs:
        shape.element.getparent().remove(shape.element)
        return
    heights = [text.height(x, box.font_size, box.text_width, box.bold) for x in paragraphs]
    if sum(heights) + len(heights) * box.space_before > box.text_height:
        raise ValueError(f"There is no room for so many words in its {shape.name.lower()}.")
    frame = shape.text_frame
    for i, words in enumerate(paragraphs):
        _add_runs(frame.add_paragraph() if i else frame.paragraphs[0], words)


def _add_runs(paragraph: Shape, words: str, size: int | None = None) -> None:
    """Add marked-up text to a paragraph. Without a `size` it takes the placeholder's."""
    for part in text.runs(words):
        run = paragraph.add_run()
        run.text, font = part.text, run.font
        font.language_id = MSO_LANGUAGE_ID.ENGLISH_UK
        if size:
            font.size = Pt(size)
        if part.italic:
            font.italic = True
        if part.bold:
            font.bold, font.color.theme_color = True, MSO_THEME_COLOR.ACCENT_2
        if part.shift:
            font._element.set("baseline", str(25_000 * part.shift))  # noqa: SLF001


def _set_alt_text(shape: Shape, alt: str) -> None:
    shape.element.xpath(".//p:cNvPr")[0].set("descr", text.plain(alt))


def _insert_picture(shape: Shape, picture: Picture, box: Box, min_dpi: int) -> None:
    """Fit the whole picture in the box, centred. A placeholder would crop it to fill."""
    inserted = shape.insert_picture(BytesIO(picture.png))
    inserted.crop_left = inserted.crop_right = inserted.crop_top = inserted.crop_bottom = 0
    width, height = inserted.image.size
    dpi = max(min_dpi, width / box.width, height / box.height)
    inserted.left = Inches(box.left + (box.width - width / dpi) / 2)
    inserted.top = Inches(box.top + (box.height - height / dpi) / 2)
    inserted.width, inserted.height = Inches(width / dpi), Inches(height / dpi)
    _set_alt_text(inserted, picture.alt)


def _typeset(equation: str) -> bytes:
    """Render TeX as a PNG with a transparent background."""
    font = FontProperties(size=_EQUATION_SIZE, math_fontfamily="stix")
    drawn: Any = MathTextParser("agg").parse(f"${equation}$", _EQUATION_DPI, font)
    mask = Image.fromarray(np.asarray(drawn.image))
    picture = Image.new("RGBA", mask.size, _EQUATION_COLOUR)
    picture.putalpha(mask)
    picture.save(png := BytesIO(), "png", compress_level=3)
    return png.getvalue()


def _measure_table(
    table: Table, size: int, max_width: float
) -> tuple[list[float], list[float]]:
    """Column widths and row heights in inches. The widest columns shrink, and wrap."""
    lines, margins = [table.headings, *table.rows], 2 * _CELL_MARGIN
    widths = [
        max(text.width(x, size, bold=i == 0) / 0.97 for i, x in enumerate(column))
        + margins
        + 0.05
        for column in zip(*lines, strict=True)
    ]
    while sum(widths) > max_width:
        widths[widths.index(max(widths))] -= 0.05
    padding = min(max_width - sum(widths), 0.6 * len(widths)) / len(widths)
    widths = [x + padding for x in widths]
    heights = [
        max(
            text.height(x, size, w - margins, i == 0)
            for x, w in zip(line, widths, strict=True)
        )
        + 0.14
        for i, line in enumerate(lines)
    ]
    return widths, heights


def _insert_table(shape: Shape, table: Table, box: Box, alt: str) -> None:
    """Centre a striped table in the box, in the largest font that fits."""
    for size in _TABLE_SIZES:
        widths, heights = _measure_table(table, size, box.width)
        wraps = max(heights) > 2 * size * text.LINE_HEIGHT / 72
        if sum(heights) <= box.height and not (wraps and size > _WRAP_FROM):
            break
    else:
        raise ValueError("There is no room for its table; choose `rows` or `columns`.")
    padding = min((box.height - sum(heights)) / len(heights), 0.16)
    frame = shape.insert_table(len(heights), len(widths))
    for column, width in zip(frame.table.columns, widths, strict=True):
        column.width = Inches(width)
    lines = [table.headings, *table.rows]
    for i, (row, line) in enumerate(zip(frame.table.rows, lines, strict=True)):
        row.height = Inches(heights[i] + padding)
        for j, (cell, words) in enumerate(zip(row.cells, line, strict=True)):
            cell.vertical_anchor = MSO_ANCHOR.MIDDLE
            cell.margin_left = cell.margin_right = Inches(_CELL_MARGIN)
            if i > 0:
                cell.fill.solid()
                cell.fill.fore_color.theme_color = (
                    MSO_THEME_COLOR.BACKGROUND_1 if i % 2 else MSO_THEME_COLOR.BACKGROUND_2
                )
            paragraph = cell.text_frame.paragraphs[0]
            paragraph.alignment = PP_ALIGN.LEFT if j in table.words else PP_ALIGN.RIGHT
            _add_runs(paragraph, words or " ", size)
            if i == 0:
                for run in paragraph.runs:
                    run.font.bold = True
    frame.left = Inches(box.left + (box.width - sum(widths)) / 2)
    frame.top = Inches(box.top + (box.height - frame.height / Inches(1)) / 2)
    _set_alt_text(frame, f"Table: {alt}")
