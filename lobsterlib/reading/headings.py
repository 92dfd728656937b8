"""What a column holds, from its heading, and what its codes mean.

The languages are English, Spanish, French, Portuguese and Indonesian.
"""

import re
from collections.abc import Sequence
from functools import lru_cache

from lobsterlib.reading.cells import Cell, as_cell, plain

_FILLER = (
    "of de del la el the in en du des da do em at mm cm kg t lb lbs g tonnes toneladas ton "
    "lobster lobsters langosta langostas langoustes homards lagostas animals individuals "
    "individuos individus ejemplares"
)
# For each role: whole headings, and then words that are enough when no whole heading fits.
_ROLES = {
    "catch": (
        "catch|catches|total catch|captura|capturas|captura total|landings|desembarques|"
        "captures|prises|tangkapan|hasil tangkapan",
        "catch captura capturas landings caught yield desembarque desembarques harvest landed "
        "capture captures prise prises debarquement debarquements tangkapan produksi",
    ),
    "effort": (
        "effort|fishing effort|total effort|esfuerzo|esfuerzo pesca|effort peche|esforco|"
        "esforco pesca|upaya|upaya penangkapan",
        "effort esfuerzo traps trap hauls hours trampas nasas horas lances pots lifts dives "
        "divers buzos casiers esforco covos armadilhas upaya bubu",
    ),
    "cpue": (
        "cpue|catch rate|index|abundance index|indice|indice abundancia|tasa captura|pue|"
        "indice d abondance|indeks|indeks kelimpahan|laju tangkap",
        "cpue lpue",
    ),
    "date": (
        "date|fecha|sample date|sampling date|fecha muestreo|tanggal|tgl",
        "date fecha datetime tanggal",
    ),
    "year": (
        "year|yr|ano|anio|annee|an|tahun|season|temporada|saison|safra|fishing year|"
        "fishing season|temporada pesca",
        "",
    ),
    "month": ("month|mes|mois|bulan", ""),
    "week": ("week|wk|semana|semaine|minggu|week number|week no", ""),
    "day": ("day|dia|jour|hari|day number|day no|fishing day|period|periodo|periode", ""),
    "length": (
        "length|cl|lc|c l|l c|carapace length|carapace|size|mid length|midlength|mid lengths|"
        "midpoint|mid point|mid|length class|size class|class|talla|tallas|longitud|"
        "largo|clase|marca clase|punto medio|longitud cefalotorax|lower|from|desde|"
        "limite inferior|longueur|taille|comprimento|panjang|panjang karapas",
        "length lengths cl size talla tallas longitud largo cefalotorax caparazon midpoint "
        "lower tl fl sl lt len lngt longueur taille comprimento tamanho panjang ukuran",
    ),
    "count": (
        "count|counts|n|no|number|numbers|num|frequency|freq|catch|numero|cantidad|"
        "frecuencia|conteo|captura|number measured|total|nombre|effectif|effectifs|"
        "frequence|frequencia|quantidade|jumlah|frekuensi",
        "frequency frecuencia qty quantity effectif frequence frequencia frekuensi",
    ),
    "upper": (
        "upper|to|hasta|upper limit|upper bound|upper length|length upper|limite superior|"
        "max|max length|length max",
        "",
    ),
    "sex": ("sex|sexo|sexe|gender|m f|jenis kelamin", "sex sexo sexe kelamin"),
    "trap": ("", "trap pot creel nasa trampa casier covo armadilha bubu"),
    "cv": ("cv|c v|coefficient variation|coeficiente variacion", "cv"),
    "raising": (
        "rf|raising|factor|multiplier|weighting|sample weighting|sampling fraction|"
        "sample fraction|fraction sampled|proportion sampled|fraction measured",
        "raising raise expansion elevacion elevation ponderacion ponderation ponderacao "
        "extrapolation ampliacion ampliacao pengali",
    ),
    "tag": (
        "tag|tag id|tag no|tag number|tag code|marca|numero marca|marque|numero marque|tanda",
        "tag marca marque etiqueta tanda",
    ),
    "increment": ("growth|crecimiento|croissance|crescimento|pertumbuhan|dl", "increment"),
    "liberty": (
        "days|weeks|months|years|dias|meses|anos|jours|annees|dt|delta|deltat|dal|tal|"
        "interval|duration",
        "liberty libertad liberte liberdade large elapsed free out bebas",
    ),
    "mature": (
        "mature|maturity|maturity stage|maduro|madura|maduros|maduras|madurez|maturite|"
        "maturidade|matang|kematangan|tkg",
        "mature matures maturity maduro madura maduros maduras madurez maturite maturidade "
        "maturacao matang kematangan",
    ),
    "immature": ("", "immature immatures inmaduros inmaduras imaturos imaturas belum"),
    "examined": (
        "n|total|count|number|frequency|sample size|numero|nombre|effectif|jumlah",
        "examined sampled examinados examinadas examines diperiksa",
    ),
    "spawners": (
        "spawners|ssb|spawning stock|spawning biomass|spawning stock biomass",
        "spawners spawner ssb spawning desovantes desovante reproductores reproductora "
        "geniteurs reproducteurs reprodutores induk pemijah escapement",
    ),
    "recruits": (
        "recruits|recruitment",
        "recruits recruit recruitment reclutas reclutamiento recrues recrutement recrutas "
        "recrutamento rekrut rekrutmen",
    ),
}
EGGS = "berried ovigerous eggs egg ovigera ovigeras ovada ovadas huevos grainee oeufs ovos telur"
# Whole headings that fit only if there is no better one.
_LAST_RESORT = {
    "catch": r"((no|n|number|numero|nombre|total|jumlah) (of |de )?)?"
    r"(lobsters|langostas|langoustes|homards|lagostas)|jumlah lobster|(obs ?)?c",
    "effort": r"(days fished|(fishing|diver|boat|pot) days|dias (de )?pesca|trips|viajes|"
    r"jours de (peche|mer)|sorties|viagens|jumlah trip|obs ?e)",
    "cpue": r"obs ?i|(\w+ ){0,2}(index|indice|indeks)( \w+)?",
    "day": r"(time ?c?|trip|viaje)",
    "length": r"(\w+ )?(cw|tw|width|ancho|anchura|largeur|largura|lebar)( \w+){0,3}",
    "count": r"(lobsters|langostas|individuals|individuos|ejemplares|(no|number) caught)",
    "tag": r"(\w+ )?id",
    "mature": rf"(\w+ ){{0,2}}(stage|estadio|stade|{EGGS.replace(' ', '|')})( \w+)?",
    "spawners": r"s|stock( size)?|parents|adults",
    "recruits": r"r|rec|r age|returns",
}
# Words that rule a heading out, unless it is one of a role's whole headings.
_NEVER = (
    "lost perdidas perdus price precio prix preco harga soak value valor valeur nilai "
    "cumulative cum acumulada acumulado cumulee cumulees kumulatif log ln type tipo mesh "
    "unit units upper cv se sd ci lci uci lwr upr colour color deviation dev"
)
_NEVER_FOR = {
    "length": "id sample date fecha boat vessel barco embarcacion bateau navire embarcacao kapal",
    "catch": "id sample date fecha",
    "effort": "id sample date fecha",
    "cpue": "id lower low high row n",
    "spawners": "lower low high",
    "recruits": "lower low high",
    "date": "id sample",
    "mature": "moult molt",
}
# Columns that take no role, by what they say about the rows.
_ASIDES = {
    "stock": "stock stok estoque species especie especies espece spesies taxon sp spp spec "
    "aphia jenis common scientific comun cientifico",
    "unit": "unit units uom unidad unidades unite unidade satuan",
    "ground": "bank ground basin lake island atoll banco banc caladero",
    "fleet": "fleet gear sector fishery metier flota arte flottille engin frota armada alat",
    # Each has an effort of its own, within one fishery.
    "haul": "boat vessel skipper captain owner licence license permit fisher fisherman diver "
    "trip trap pot string haul set barco embarcacion lancha pescador buzo nasa bateau navire "
    "pecheur casier embarcacao covo kapal nelayan bubu email phone tel telephone contact",
    "time": "quarter qtr trimestre semester half season month mes mois bulan week day dia jour "
    "hari date fecha time hora",
    "place": "site area zone reef station location port region sitio zona estacion puerto "
    "lugar lieu local lokasi",
    "remark": "note notes notas remark remarks comment comments observaciones remarques "
    "observacoes catatan weather wind sea tide moon tiempo clima viento meteo tempo cuaca "
    "sex sexo sexe grade observer recorder sampler measurer maturity mature stage madurez estadio legal condition "
    f"fate damage shell moult molt kept retained {EGGS}",
    "discards": "undersize undersized sublegal short shorts returned released discard discards "
    "discarded descarte descartes devueltas rejets",
    "measure": "weight wt mass peso poids berat bobot depth profundidad profondeur profundidade "
    "kedalaman width age id tag specimen year yr ano annee tahun lat lon latitude longitude "
    "temp temperature",
}
# Single letters mean these only in the right company: see `roles.name_sexes`.
SEXES = {
    **dict.fromkeys(["m", "male", "males", "macho", "machos", "j", "jantan"], "male"),
    **dict.fromkeys(["f", "female", "females", "femelle", "femelles", "femea"], "female"),
    **dict.fromkeys(["femeas", "h", "hembra", "hembras", "b", "betina"], "female"),
}
UNSEXED = {"unsexed", "unknown", "undetermined", "indeterminate", "indeterminados"}

_RATE = re.compile(r"\b(lobsters?|langostas?|kg|lbs?|no|number)\.? ?(p[eoa]r\b|/)")
_WEIGHT = {"kg", "lb", "lbs", "g", "t"}
_BRACKETS = re.compile(r"[(\[].*?[)\]]")


def tokens(cell: Cell) -> list[str]:
    """Every word and number, in lower case."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(cell)[:200])
    return re.findall(r"[a-z]+|\d+", plain(spaced))


def words(cell: Cell) -> list[str]:
    """The words that say what a column is: those outside brackets, less units and filler."""
    return [
        x for x in tokens(_BRACKETS.sub(" ", str(cell)[:200])) if x not in _FILLER.split()
    ]


def says(cell: Cell, any_of: str) -> bool:
    return not set(tokens(cell)).isdisjoint(any_of.split())


def aside(cell: Cell) -> str:
    """What a column with no role says about its rows, or "" if its heading is not known."""
    return next((name for name, known in _ASIDES.items() if says(cell, known)), "")


def named(row: Sequence[Cell], given: object) -> list[int]:
    """The columns with the heading that the user gave. One with none is "column 3"."""
    wanted = plain(as_cell(given))
    return [i for i, x in enumerate(row) if (plain(x) or f"column {i + 1}") == wanted]


def matches(row: Sequence[Cell], role: str, given: object = None) -> list[int]:
    """The columns with the heading or headings `given`, or else those that fit `role` best."""
    if given is not None:
        names = given if isinstance(given, list | tuple) else [given]
        return [i for name in names for i in named(row, name)]
    fits = [fit(cell, role) for cell in row]
    best = max(fits, default=0)
    return [i for i, x in enumerate(fits) if x == best > 0]


@lru_cache(4096)
def fit(cell: Cell, role: str) -> int:
    """How well a heading fits a role, from 0 for not at all to 4."""
    if isinstance(cell, float) or not cell:
        return 0
    found, text = words(cell), plain(cell[:200]).replace("_", " ")
    whole, parts = _ROLES[role]
    if (role == "count" and _WEIGHT & set(tokens(cell))) or found[:2] == ["by", "catch"]:
        return 0
    is_catch = says(" ".join(found), _ROLES["catch"][1])
    is_rate = is_catch and bool(
        re.search(r"\b(p[eoa]r|rate|tasa|taux|taxa|laju)\b|/", text)
    )
    if rate := _RATE.search(text):  # as in "kg/trap", but not "Traps (no./day)"
        is_rate |= not says(text[: rate.start()], _ROLES["effort"][1])
    if role in ("catch", "effort", "count") and (is_rate or "cpue" in found):
        return 0
    if found and " ".join(found) in whole.split("|"):
        # Of two plain headings, "Total" is the less likely to be the count.
        return 3 if found == ["total"] else 4
    ruled_out = f"{_NEVER} {_NEVER_FOR.get(role, '')}"
    if (
        role != "cv"
        and says(" ".join(found), ruled_out)
        and not (role == "cpue" and is_rate)
    ):
        return 0
    is_width = role == "length" and "width" in found
    if (role == "cpue" and is_rate) or (says(" ".join(found), parts) and not is_width):
        return 2
    bare = " ".join(re.findall(r"[a-z]+", _BRACKETS.sub(" ", text)))
    return int(role in _LAST_RESORT and bool(re.fullmatch(_LAST_RESORT[role], bare)))
