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
        "catch captura capturas landings caught yield desembarque desembarques harvest",
    ),
    "effort": (
        "effort|fishing effort|total effort|esfuerzo|esfuerzo pesca",
        "effort esfuerzo traps trap hauls hours trampas nasas horas lances",
    ),
    "cpue": (
        "cpue|catch rate|index|abundance index|indice|indice abundancia|tasa captura",
        "cpue lpue",
    ),
    "date": ("date|fecha|sample date|sampling date|fecha muestreo", "date fecha datetime"),
    "year": ("year|yr|ano|anio|season|temporada|fishing year", ""),
    "month": ("month|mes", ""),
    "week": ("week|wk|semana|week number|week no", ""),
    "day": ("day|dia|day number|day no|fishing day|period|periodo|time|trip|viaje", ""),
    "length": (
        "length|cl|lc|carapace length|carapace|size|mid length|midlength|mid lengths|"
        "midpoint|mid point|mid|length class|size class|class|talla|tallas|longitud|"
        "largo|clase|marca clase|punto medio|longitud cefalotorax|lower|from|desde|limite inferior",
        "length lengths cl size talla tallas longitud largo cefalotorax caparazon "
        "midpoint lower tl fl sl lt",
    ),
    "count": (
        "count|counts|n|no|number|numbers|num|frequency|freq|catch|numero|cantidad|"
        "frecuencia|conteo|captura|number measured|total",
        "frequency frecuencia",
    ),
    "sex": ("sex|sexo|gender", "sex sexo"),
}
_NEVER = {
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
    if isinstance(cell, float) or not (found := words(cell)):
        return 0
    whole, parts = _ROLES[role]
    is_catch = not set(found).isdisjoint(_ROLES["catch"][1].split())
    is_rate = is_catch and bool(
        re.search(r"\b(per|por|rate|tasa)\b|/", plain(cell).replace("_", " "))
    )
    if role in ("catch", "effort", "count") and (is_rate or "cpue" in found):
        return 0
    if " ".join(found) in whole.split("|"):
        # Of two plain headings, "Total" is the less likely to be the count.
        return 2 if found == ["total"] else 3
    if role == "cpue" and is_rate:
        return 1
    if role in ("catch", "effort", "length") and not set(found).isdisjoint(
        {"date", "fecha"}
    ):
        return 0
    return int(not set(found).isdisjoint(parts.split()) and _NEVER.isdisjoint(found))
