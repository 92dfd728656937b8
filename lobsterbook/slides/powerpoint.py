"""Putting a deck's words, pictures and tables into the template's placeholders."""

from collections.abc import Sequence
from datetime import datetime
from io import BytesIO
from typing import Any

import numpy as np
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
from lobsterbook.slides.outline import LICENCE, Deck, Slide, blaming
from lobsterbook.slides.outputs import Picture
from lobsterbook.slides.template import LAYOUTS, ROLES, Box
from lobsterlib._display import Table

Shape = Any  # python-pptx gives a placeholder's class only when it is run

LEAST_DPI = 100  # no picture is stretched further than this
_EQUATION_DPI, _EQUATION_SIZE = 200, 48
_TABLE_SIZES = (24, 22, 20, 18, 16)
_WRAP_FROM = 20  # a table shrinks this far before its cells wrap
_CELL_MARGIN = 0.12


def to_bytes(deck: Deck) -> bytes:
    """The deck as a PowerPoint file."""
    file = template.blank()
    for number, slide in enumerate(deck.slides, 1):
        with blaming(deck.outline, number, slide.title):
            _add(file, slide, f"Counting Lobsters · {deck.credit} · CC BY 4.0", number)
    # python-pptx leaves the notes' master out of this list.
    id = file.part.relate_to(file.notes_master.part, RELATIONSHIP_TYPE.NOTES_MASTER)
    entry = f'<p:notesMasterIdLst {nsdecls("p", "r")}><p:notesMasterId r:id="{id}"/>'
    file.element.insert(1, parse_xml(f"{entry}</p:notesMasterIdLst>"))
    about = file.core_properties
    about.title, about.comments, about.language = deck.title, LICENCE, "en-GB"
    about.author = about.last_modified_by = "The Counting Lobsters authors"
    about.created = about.modified = datetime.now()
    file.save(saved := BytesIO())
    return saved.getvalue()


def _add(file: Presentation, slide: Slide, footer: str, number: int) -> None:
    layout, boxes = (
        file.slide_layouts[[*LAYOUTS].index(slide.layout)],
        LAYOUTS[slide.layout],
    )
    page: Shape = file.slides.add_slide(layout)
    for shape in page.slide_layout.placeholders:
        if ROLES[shape.placeholder_format.idx] in ("footer", "number"):
            page.shapes.clone_placeholder(shape)
    words = {
        "title": [slide.title],
        "points": slide.points,
        "label": [slide.label] if slide.label else [],
        "simulated": ["Simulated data"] if slide.simulated else [],
        "footer": [footer],
    }
    for shape in list(page.placeholders):
        role = ROLES[shape.placeholder_format.idx]
        shape.name = role.capitalize()
        if role == "number":
            field = parse_xml(template.NUMBER_FIELD.replace("{}", str(number)))
            shape.text_frame.paragraphs[0].add_run()
            run = shape.element.xpath(".//a:r")[0]
            run.getparent().replace(run, field)
        elif role != "content":
            _write(shape, words[role], boxes[role], role)
        elif slide.table:
            _tabulate(shape, slide.table, boxes[role], slide.title)
        elif slide.picture:
            _show(shape, slide.picture, boxes[role], LEAST_DPI)
        else:
            _show(
                shape,
                Picture(_typeset(slide.equation), slide.alt),
                boxes[role],
                _EQUATION_DPI,
            )
    page.notes_slide.notes_text_frame.text = text.plain(slide.notes)


def _write(shape: Shape, paragraphs: Sequence[str], box: Box, role: str) -> None:
    if not paragraphs:
        shape.element.getparent().remove(shape.element)
        return
    room = box.width - 2 * box.inset - box.indent
    needed = sum(
        text.height(x, box.size, room, box.bold) + box.gap / 72 for x in paragraphs
    )
    if needed > box.height - 2 * box.inset:
        raise ValueError(f"There is no room for so many words in its {role}.")
    frame = shape.text_frame
    for i, words in enumerate(paragraphs):
        _set(frame.add_paragraph() if i else frame.paragraphs[0], words)


def _set(paragraph: Shape, words: str, size: int | None = None) -> None:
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


def _describe(shape: Shape, alt: str) -> None:
    shape.element.xpath(".//p:cNvPr")[0].set("descr", text.plain(alt))


def _show(shape: Shape, picture: Picture, box: Box, least_dpi: int) -> None:
    """Whole, and centred in the box, where a placeholder would crop it to fill the box."""
    shown = shape.insert_picture(BytesIO(picture.png))
    shown.crop_left = shown.crop_right = shown.crop_top = shown.crop_bottom = 0
    across, down = shown.image.size
    dpi = max(least_dpi, across / box.width, down / box.height)
    shown.left = Inches(box.left + (box.width - across / dpi) / 2)
    shown.top = Inches(box.top + (box.height - down / dpi) / 2)
    shown.width, shown.height = Inches(across / dpi), Inches(down / dpi)
    _describe(shown, picture.alt)


def _typeset(equation: str) -> bytes:
    font = FontProperties(size=_EQUATION_SIZE, math_fontfamily="stix")
    drawn: Any = MathTextParser("agg").parse(f"${equation}$", _EQUATION_DPI, font)
    ink = Image.fromarray(np.asarray(drawn.image))
    picture = Image.new("RGBA", ink.size, template.NAVY)
    picture.putalpha(ink)
    picture.save(png := BytesIO(), "png", compress_level=3)
    return png.getvalue()


def _measure(table: Table, size: int, room: float) -> tuple[list[float], list[float]]:
    """The columns' widths and the rows' heights. The widest columns give way, and wrap."""
    lines, margins = [table.headings, *table.rows], 2 * _CELL_MARGIN
    widths = [
        max(text.width(x, size, bold=i == 0) / 0.97 for i, x in enumerate(column))
        + margins
        + 0.05
        for column in zip(*lines, strict=True)
    ]
    while sum(widths) > room:
        widths[widths.index(max(widths))] -= 0.05
    spare = min(room - sum(widths), 0.6 * len(widths)) / len(widths)
    widths = [x + spare for x in widths]
    heights = [
        max(
            text.height(x, size, w - margins, i == 0)
            for x, w in zip(line, widths, strict=True)
        )
        + 0.14
        for i, line in enumerate(lines)
    ]
    return widths, heights


def _tabulate(shape: Shape, table: Table, box: Box, alt: str) -> None:
    for size in _TABLE_SIZES:
        widths, heights = _measure(table, size, box.width)
        wraps = max(heights) > 2 * size * text.LINE / 72
        if sum(heights) <= box.height and not (wraps and size > _WRAP_FROM):
            break
    else:
        raise ValueError("There is no room for its table; choose `rows` or `columns`.")
    spare = min((box.height - sum(heights)) / len(heights), 0.16)
    frame = shape.insert_table(len(heights), len(widths))
    for column, width in zip(frame.table.columns, widths, strict=True):
        column.width = Inches(width)
    for i, (row, line) in enumerate(
        zip(frame.table.rows, [table.headings, *table.rows], strict=True)
    ):
        row.height = Inches(heights[i] + spare)
        for j, (cell, words) in enumerate(zip(row.cells, line, strict=True)):
            cell.vertical_anchor = MSO_ANCHOR.MIDDLE
            cell.margin_left = cell.margin_right = Inches(_CELL_MARGIN)
            if i:
                cell.fill.solid()
                cell.fill.fore_color.theme_color = (
                    MSO_THEME_COLOR.BACKGROUND_1 if i % 2 else MSO_THEME_COLOR.BACKGROUND_2
                )
            paragraph = cell.text_frame.paragraphs[0]
            paragraph.alignment = PP_ALIGN.LEFT if j in table.words else PP_ALIGN.RIGHT
            _set(paragraph, words or " ", size)
            for run in [] if i else paragraph.runs:
                run.font.bold = True
    frame.left = Inches(box.left + (box.width - sum(widths)) / 2)
    frame.top = Inches(box.top + (box.height - frame.height / Inches(1)) / 2)
    _describe(frame, f"Table: {alt}")
