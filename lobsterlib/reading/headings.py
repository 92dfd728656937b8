"""What a column holds, from its heading in English or Spanish."""

import re
import unicodedata

from lobsterlib.reading.files import Cell

_FILLER = (
    "of de del la el the in en mm cm kg t lb lbs g tonnes toneladas lobster lobsters langosta "
    "langostas animals individuals individuos ejemplares"
)
# For each role: whole headings, and then words that are enough when no whole heading fits.
_ROLES = {
    "catch": (
        "catch|catches|total catch|captura|capturas|captura total|landings|desembarques",
        "catch captura capturas landings caught yield desembarque desembarques harvest landed",
    ),
    "effort": (
        "effort|fishing effort|total effort|esfuerzo|esfuerzo pesca",
        "effort esfuerzo traps trap hauls hours trampas nasas horas lances "
        "pots lifts dives divers buzos",
    ),
    "cpue": (
        "cpue|catch rate|index|abundance index|indice|indice abundancia|tasa captura",
        "cpue lpue",
    ),
    "date": ("date|fecha|sample date|sampling date|fecha muestreo", "date fecha datetime"),
    "year": (
        "year|yr|ano|anio|season|temporada|fishing year|fishing season|temporada pesca",
        "",
    ),
    "month": ("month|mes", ""),
    "week": ("week|wk|semana|week number|week no", ""),
    "day": ("day|dia|day number|day no|fishing day|period|periodo", ""),
    "length": (
        "length|cl|lc|c l|l c|carapace length|carapace|size|mid length|midlength|mid lengths|"
        "midpoint|mid point|mid|length class|size class|class|talla|tallas|longitud|"
        "largo|clase|marca clase|punto medio|longitud cefalotorax|lower|from|desde|limite inferior",
        "length lengths cl size talla tallas longitud largo cefalotorax caparazon "
        "midpoint lower tl fl sl lt",
    ),
    "count": (
        "count|counts|n|no|number|numbers|num|frequency|freq|catch|numero|cantidad|"
        "frecuencia|conteo|captura|number measured|total",
        "frequency frecuencia qty quantity",
    ),
    "upper": (
        "upper|to|hasta|upper limit|upper bound|upper length|length upper|limite superior|"
        "max|max length|length max",
        "",
    ),
    "species": ("species|especie", ""),
    "sex": ("sex|sexo|gender|m f", "sex sexo"),
}
# Whole headings that fit only if there is no better one.
_LAST_RESORT = {
    "catch": r"((no|n|number|numero|total) (of |de )?)?(lobsters|langostas)",
    "effort": r"(days fished|(fishing|diver|boat|pot) days|dias (de )?pesca|trips|viajes)",
    "day": r"(time|trip|viaje)",
    "count": r"(lobsters|langostas|individuals|individuos|ejemplares|(no|number) caught)",
}
_RATE = re.compile(r"\b(lobsters?|langostas?|kg|lbs?|no|number)\.? ?(per\b|por\b|/)")
_WEIGHT = {"kg", "lb", "lbs", "g", "t"}
_NEVER = {
    "lost",
    "perdidas",
    "price",
    "precio",
    "soak",
    "value",
    "valor",
    "cumulative",
    "cum",
    "acumulada",
    "acumulado",
    "log",
    "ln",
    "id",
    "type",
    "tipo",
    "mesh",
    "sample",
    "unit",
    "units",
    "upper",
    "width",
}
SEXES = {
    **dict.fromkeys(["m", "male", "males", "macho", "machos"], "male"),
    **dict.fromkeys(["f", "h", "female", "females", "hembra", "hembras"], "female"),
}


def plain(cell: Cell) -> str:
    """Lower case, with no accents, markup or runs of space."""
    text = f"{cell:.15g}" if isinstance(cell, float) else cell
    if not text.isascii():
        text = "".join(
            x
            for x in unicodedata.normalize("NFKD", text)
            if unicodedata.category(x) not in ("Mn", "Cf")
        )
    return " ".join(text.casefold().split())


def words(cell: Cell, brackets: bool = False) -> list[str]:
    text = plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(cell)[:200]))
    text = text if brackets else re.sub(r"[(\[].*?[)\]]", " ", text)
    return [word for word in re.findall(r"[a-z]+|\d+", text) if word not in _FILLER.split()]


def matches(row: list[Cell], role: str) -> list[int]:
    """The columns that fit `role` best."""
    fits = [_fit(cell, role) for cell in row]
    best = max(fits, default=0)
    return [i for i, fit in enumerate(fits) if fit == best > 0]


def _fit(cell: Cell, role: str) -> int:
    if isinstance(cell, float) or not cell:
        return 0
    found, text = words(cell), plain(cell[:200]).replace("_", " ")
    tokens = set(re.findall(r"[a-z]+", text))
    if (role == "count" and tokens & _WEIGHT) or found[:2] == ["by", "catch"]:
        return 0
    whole, parts = _ROLES[role]
    is_catch = not set(found).isdisjoint(_ROLES["catch"][1].split())
    is_rate = bool(is_catch and re.search(r"\b(per|por|rate|tasa)\b|/", text))
    if rate := _RATE.search(text):  # as in "kg/trap", but not "Traps (no./day)"
        is_rate |= set(words(text[: rate.start()])).isdisjoint(_ROLES["effort"][1].split())
    if role in ("catch", "effort", "count") and (is_rate or "cpue" in found):
        return 0
    if found and " ".join(found) in whole.split("|"):
        # Of two plain headings, "Total" is the less likely to be the count.
        return 3 if found == ["total"] else 4
    if role == "cpue" and is_rate:
        return 2
    if role in ("catch", "effort", "length") and not set(found).isdisjoint(
        {"date", "fecha"}
    ):
        return 0
    if not set(found).isdisjoint(parts.split()) and _NEVER.isdisjoint(found):
        return 2
    bare = " ".join(re.findall(r"[a-z]+", re.sub(r"[(\[].*?[)\]]", " ", text)))
    return int(role in _LAST_RESORT and bool(re.fullmatch(_LAST_RESORT[role], bare)))
