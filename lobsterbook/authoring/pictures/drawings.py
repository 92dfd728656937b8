"""The cover, the logo, the two kinds of lobster and the life cycle."""

import numpy as np

from lobsterbook.authoring.pictures import animals
from lobsterbook.authoring.pictures.svg import (
    FOAM,
    INK,
    NAVY,
    RED,
    SAND,
    SEA,
    SHALLOWS,
    arrow,
    circle,
    document,
    path,
    place,
    polyline,
    text,
)

GOLD = "#f3c877"


def cover() -> str:
    """A lobster on a ruler, beside columns of lobsters that shrink as a bank is fished."""
    x = np.linspace(-10, 790, 120)
    contours = ""
    for level in range(-20, 400, 26):
        y = level + 20 * np.sin(x / 95 + level / 70) + 9 * np.sin(x / 41 - level / 45)
        line = polyline(zip(x, y, strict=True))
        contours += path(line, stroke=SEA, width=1, attrs='opacity="0.55"')
    small = animals.spiny(animals.Colours(SHALLOWS, SHALLOWS, SHALLOWS, SHALLOWS))
    columns = "".join(
        place(small, 392 + 41 * i, 272 - 47 * j, 0.088, 90)
        for i, count in enumerate([6, 5, 4, 4, 3, 2])
        for j in range(count)
    )
    ruler = path("M36 36V312", stroke=GOLD, width=2) + "".join(
        path(f"M36 {36 + 9.2 * i:.1f}h{13 if i % 5 == 0 else 7}", stroke=GOLD, width=1.4)
        for i in range(31)
    )
    return document(
        780,
        340,
        NAVY,
        contours,
        ruler,
        place(animals.spiny(), 196, 112, 0.58, 90),
        columns,
        path("M366 312H756", stroke=SHALLOWS, width=1.5),
        path("M394 14L730 306", stroke=GOLD, width=2.5, attrs='stroke-dasharray="2 8"'),
        circle(737, 312, 6, GOLD),
        text(739, 288, "?", 46, GOLD, style="bold"),
    )


def logo() -> str:
    """A spiny lobster on a disc."""
    lobster = animals.spiny(
        animals.ADULT._replace(shell="#ee7444", pale="#f7b27c", line="#f7b27c")
    )
    return document(
        120, 120, "none", circle(60, 60, 59, NAVY), place(lobster, 60, 43, 0.195, 90)
    )


def two_kinds() -> str:
    """A spiny lobster beside a slipper lobster, with the two usual measurements."""
    top, scale = 168, 0.78
    neck, tip = top + scale * animals.CARAPACE, top + scale * animals.TIP
    marks = f"M392 {top}h16m-8 0V{neck}m-8 0h16m-8 0V{tip}m-8 0h16"
    guides = f"M204 {top}H392M232 {neck}H392M214 {tip}H392"
    return document(
        780,
        520,
        SAND,
        path(guides, stroke=SEA, width=1, attrs='stroke-dasharray="2 5"'),
        place(animals.spiny(), 190, top, scale, 90),
        place(animals.slipper(), 630, top, scale, 90),
        path(marks, stroke=SEA, width=2),
        text(414, 212, "Carapace\nlength", 18, SEA, "start", "bold"),
        text(414, 350, "Tail\nlength", 18, SEA, "start", "bold"),
        text(190, 30, "Long, spiny antennae, and no big claws", 17),
        text(630, 30, "Antennae flattened into plates", 17),
        path(
            "M606 40L608 112M654 40L652 112M150 40L132 66M230 40L248 66",
            stroke=INK,
            width=1,
        ),
        text(190, 478, "Spiny lobster", 21, RED, style="bold"),
        text(190, 502, "Panulirus", 17, style="italic"),
        text(630, 478, "Slipper lobster", 21, RED, style="bold"),
        text(630, 502, "Scyllarides", 17, style="italic"),
    )


def life_cycle() -> str:
    """The five stages of a spiny lobster's life, in a ring."""

    def stage(x: float, y: float, shape: str, name: str, words: str) -> str:
        return (
            circle(x, y, 66, "white", SEA)
            + place(shape, x, y)
            + text(x, y + 90, name, 19, RED, style="bold")
            + text(x, y + 111, words, 16.5)
        )

    def lobster(shape: str, scale: float) -> str:
        return place(shape, 0, -92 * scale, scale, 90)

    floor = "M0 300C120 286 200 306 330 296S600 280 780 298V560H0Z"
    return document(
        780,
        560,
        SHALLOWS,
        path("M0 0H780V16" + "q-19.5 12 -39 0t-39 0" * 10 + "Z", FOAM),
        path(floor, SAND),
        text(14, 50, "In open water", 17, SEA, "start", "italic"),
        text(390, 548, "On the bottom", 17, "#75622f", style="italic"),
        stage(
            270,
            104,
            place(animals.larva(), 0, -30, 0.33, 90),
            "2. Larva",
            "Flat and clear. It drifts for\nabout six months",
        ),
        stage(
            520,
            104,
            lobster(animals.spiny(animals.GLASSY), 0.17),
            "3. Puerulus",
            "A miniature adult. It swims\ninshore and settles",
        ),
        stage(
            664,
            366,
            lobster(animals.spiny(animals.YOUNG), 0.16),
            "4. Juvenile",
            "Grows in steps, by moulting",
        ),
        stage(
            390,
            366,
            lobster(animals.spiny(), 0.2),
            "5. Recruit",
            "After two or three years,\nbig enough to catch",
        ),
        stage(
            116,
            366,
            lobster(animals.spiny(eggs=True), 0.225),
            "1. Berried female",
            "Carries eggs under her tail",
        ),
        arrow("M108 288Q104 150 192 114"),
        arrow("M348 98Q395 84 442 98"),
        arrow("M598 114Q676 150 672 288"),
        arrow("M586 372Q527 386 468 372"),
        arrow("M312 372Q253 386 194 372"),
    )
