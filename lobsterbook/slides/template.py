"""The decks' theme, master and layouts, which a lecturer's own slides can use too."""

import re
from typing import NamedTuple

import pptx
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.presentation import Presentation
from pptx.util import Inches

from lobsterlib.teaching import style

FONT, NAVY, RED, SAND = "Arial", "#0b3c5d", "#b8402a", "#f7f1e5"
_THEME = {
    "dk1": "#1d2a33",
    "lt1": "#ffffff",
    "dk2": NAVY,
    "lt2": SAND,
    "accent1": NAVY,
    "accent2": RED,
    "accent3": style.BLUE,
    "accent4": style.PURPLE,
    "accent5": style.GREEN,
    "accent6": style.GREY,
}
_BULLET = '<a:buClr><a:schemeClr val="accent2"/></a:buClr><a:buChar char="•"/>'
_LETTER = (
    '<a:buClr><a:schemeClr val="accent2"/></a:buClr><a:buAutoNum type="alphaUcPeriod"/>'
)


class Box(NamedTuple):
    """A placeholder. Its place, inset and indent are in inches; `size` and `gap` in points."""

    kind: str
    left: float
    top: float
    width: float
    height: float
    size: int = 20
    colour: str = "tx1"
    bold: bool = False
    anchor: str = "t"
    align: str = "l"
    gap: int = 0
    fill: str = ""
    inset: float = 0
    indent: float = 0
    bullet: str = "<a:buNone/>"


# A role's place in this list is its placeholder's number, on every layout.
ROLES = ["title", "points", "content", "label", "simulated", "footer", "number"]
_TITLE = Box("title", 0.6, 0.62, 12.13, 0.75, 30, "tx2", bold=True, anchor="ctr")
_POINTS = Box("body", 0.6, 1.6, 12.13, 5.2, 28, gap=22, indent=0.4, bullet=_BULLET)
_FOOT = {
    "footer": Box("ftr", 0.6, 7.0, 11, 0.3, 12, "accent6", anchor="ctr"),
    "number": Box("sldNum", 11.73, 7.0, 1, 0.3, 12, "accent6", anchor="ctr", align="r"),
}
_FRAME = _FOOT | {
    "title": _TITLE,
    "label": Box("body", 0.6, 0.3, 9.8, 0.36, 20, "accent2", bold=True),
    "simulated": Box("body", 10.43, 0.3, 2.3, 0.36, 16, "accent4", bold=True, align="r"),
}
_PANEL = Box("body", 9.55, 1.55, 3.18, 5.25, anchor="ctr", gap=16, fill="bg2", inset=0.2)
_STRIP = _PANEL._replace(left=0.6, top=5.75, width=12.13, height=1.1, gap=2, inset=0.15)
LAYOUTS: dict[str, dict[str, Box]] = {
    "Title": {
        "title": Box("ctrTitle", 0.6, 0.5, 12.13, 1.3, 38, "bg1", True, "b", "ctr"),
        "points": Box("subTitle", 0.6, 1.95, 12.13, 0.9, 24, "bg2", align="ctr"),
        "content": Box("pic", 1.67, 3.0, 10, 4.36),
    },
    "Points": _FRAME | {"points": _POINTS._replace(top=1.85, height=4.95)},
    "Figure": _FRAME | {"content": Box("pic", 0.5, 1.5, 8.85, 5.35), "points": _PANEL},
    "Table": _FRAME | {"content": Box("tbl", 0.6, 1.5, 12.13, 4.1), "points": _STRIP},
    "Equation": _FRAME
    | {
        "content": Box("pic", 0.6, 1.55, 12.13, 2.15),
        "points": _STRIP._replace(top=3.9, height=2.9, size=24, gap=9, inset=0.3),
    },
    "Vote": _FRAME
    | {
        "title": _TITLE._replace(top=0.9, height=2.0, size=34),
        "points": _POINTS._replace(
            left=1.2, top=3.2, width=11.5, height=3.5, size=30, indent=0.8, bullet=_LETTER
        ),
    },
    "Sources": _FRAME | {"points": _POINTS._replace(size=20, gap=14)},
}
_BACKGROUNDS = {"Title": "tx2", "Vote": "bg2"}
NUMBER_FIELD = (
    f'<a:fld {nsdecls("a")} id="{{C1FF6DA9-008F-8B48-92A6-B652298478BF}}" type="slidenum">'
    "<a:t>{}</a:t></a:fld>"
)


def _fill(colour: str) -> str:
    return f'<a:solidFill><a:schemeClr val="{colour}"/></a:solidFill>' if colour else ""


def _place(left: float, top: float, width: float, height: float) -> str:
    return (
        f'<a:xfrm><a:off x="{Inches(left)}" y="{Inches(top)}"/>'
        f'<a:ext cx="{Inches(width)}" cy="{Inches(height)}"/></a:xfrm>'
        '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom>'
    )


def _placeholder(role: str, box: Box) -> str:
    number, name = ROLES.index(role), role.capitalize()
    words = NUMBER_FIELD.replace("{}", "‹#›") if role == "number" else ""
    insets = " ".join(f'{side}Ins="{Inches(box.inset)}"' for side in "ltrb")
    return f"""<p:sp><p:nvSpPr><p:cNvPr id="{number + 2}" name="{name}"/>
        <p:cNvSpPr><a:spLocks noGrp="1"/></p:cNvSpPr>
        <p:nvPr><p:ph type="{box.kind}" idx="{number}"/></p:nvPr></p:nvSpPr>
      <p:spPr>{_place(box.left, box.top, box.width, box.height)}{_fill(box.fill)}</p:spPr>
      <p:txBody><a:bodyPr {insets} anchor="{box.anchor}"><a:normAutofit/></a:bodyPr>
        <a:lstStyle>
          <a:lvl1pPr marL="{Inches(box.indent)}" indent="{-Inches(box.indent)}"
            algn="{box.align}">
          <a:spcBef><a:spcPts val="{box.gap * 100}"/></a:spcBef>{box.bullet}
          <a:defRPr sz="{box.size * 100}" b="{box.bold:d}">{_fill(box.colour)}</a:defRPr>
        </a:lvl1pPr></a:lstStyle>
        <a:p>{words or f"<a:r><a:t>{name}</a:t></a:r>"}</a:p></p:txBody></p:sp>"""


def _sheet(name: str, boxes: dict[str, Box], extra: str = "") -> str:
    return f"""<p:cSld {nsdecls("a", "p")} name="{name}">
      <p:bg><p:bgPr>{_fill(_BACKGROUNDS.get(name, "bg1"))}<a:effectLst/></p:bgPr></p:bg>
      <p:spTree><p:nvGrpSpPr><p:cNvPr id="1" name=""/><p:cNvGrpSpPr/><p:nvPr/></p:nvGrpSpPr>
      <p:grpSpPr/>{extra}{"".join(_placeholder(x, boxes[x]) for x in ROLES if x in boxes)}
      </p:spTree></p:cSld>"""


def blank() -> Presentation:
    """A 16:9 presentation with the book's look, and no slides."""
    deck = pptx.Presentation()
    deck.slide_width, deck.slide_height = Inches(40 / 3), Inches(7.5)
    deck.element.sldSz.attrib.pop("type", None)
    master = deck.slide_master
    theme = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    xml = re.sub(
        '<a:latin typeface="[^"]*"', f'<a:latin typeface="{FONT}"', theme.blob.decode()
    )
    for name, colour in _THEME.items():
        new = f'<a:{name}><a:srgbClr val="{colour[1:].upper()}"/></a:{name}>'
        xml = re.sub(f"(?s)<a:{name}>.*?</a:{name}>", new, xml)
    theme.blob = xml.encode()

    band = f"""<p:sp><p:nvSpPr><p:cNvPr id="20" name="Band"/><p:cNvSpPr/><p:nvPr userDrawn="1"/>
      </p:nvSpPr><p:spPr>{_place(0, 0, 40 / 3, 0.12)}{_fill("tx2")}</p:spPr></p:sp>"""
    sheet = _sheet("Counting Lobsters", _FOOT | {"title": _TITLE, "points": _POINTS}, band)
    master.element.replace(master.element.find(qn("p:cSld")), parse_xml(sheet))
    for spare in list(deck.slide_layouts)[len(LAYOUTS) :]:
        deck.slide_layouts.remove(spare)
    for layout, (name, boxes) in zip(deck.slide_layouts, LAYOUTS.items(), strict=True):
        if name != "Title":
            layout.element.attrib.pop("type", None)
        layout.element.replace(
            layout.element.find(qn("p:cSld")), parse_xml(_sheet(name, boxes))
        )
    return deck
