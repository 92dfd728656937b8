"""A file's codes for sex, and the user's choice among them."""

import pandas as pd

from lobsterlib.errors import InputError
from lobsterlib.reading import cells, rows
from lobsterlib.reading.cells import code, listing, text
from lobsterlib.reading.headings import EGGS, SEXES, UNSEXED, says, tokens
from lobsterlib.reading.plan import Plan
from lobsterlib.reading.questions import Call, guessed, several
from lobsterlib.reading.table import Mask, Table

NAMES = "female", "male", "unknown"


def name(table: Table, plan: Plan, call: Call, young_matter: bool = False) -> Table:
    """Write the sexes as female, male and unknown. To choose one, every code must be known.

    If the `young_matter`, as they do to maturity, so must the code for those too young to sex.
    """
    if "sex" not in plan:
        return table
    index = plan["sex"]
    labels = {code(x): text(x) for x in table[index].distinct}
    told, wanted = call.codes("sex_codes", NAMES), [*map(code, several(call["sex"]))]
    names = {x: told.get(x) or _meaning(x, set(labels)) for x in labels}
    # A code that is asked for as a code, such as "BF", stays as it is.
    names |= {x: x for x in wanted if x in labels and names[x] != SEXES.get(x, "")}
    sex = next((SEXES[x] for x in wanted if x in SEXES), None)
    guesses = {x: _guess(x) for x in labels if names[x] is None}
    if young_matter and sex:
        young = [x for x in labels if names[x] == "unknown" and not cells.is_blank(x)]
        guesses |= {x: sex for x in young if x not in told}
    if guesses and sex and not (wanted[1:] and set(wanted) <= set(labels)):
        spelt = {labels[x]: guess for x, guess in list(guesses.items())[:30]}
        raise guessed(table.name(index), "sex_codes", spelt, "female, male or unknown")
    return table.with_cells(index, table[index].each(lambda x: names[code(x)] or text(x)))


def _guess(label: str) -> str:
    return "male" if label == "1" else "female" if label[0] in "2bfh" else "unknown"


def _meaning(label: str, beside: set[str]) -> str | None:
    """What a code means, in the one language of those `beside` it."""
    if label in ("j", "b") and any(x[0] in "mfh" for x in beside & set(SEXES)):
        return "unknown" if label == "j" else None  # juvenile; berried, or both
    if label == "h" and "f" in beside and not beside & {"macho", "hembra"}:
        return None  # hembra, or hermaphrodite
    if label in ("bf", "fb", "♀", "♂") or label in SEXES:
        return "male" if label == "♂" else SEXES.get(label, "female")
    found = {SEXES[x] for x in tokens(label) if x in SEXES and (x[1:] or x in "mf")}
    if found or says(label, EGGS):
        return None if len(found) > 1 else next(iter(found), "female")
    is_unsexed = label in (*UNSEXED, "u", "i", "unk") or label.startswith(("juv", "ind"))
    return "unknown" if is_unsexed or cells.is_blank(label) else None


def wanted(sexes: "pd.Series[str]", call: Call) -> Mask:
    """Which of these named sexes the user asks for. A file with none has empty names."""
    found = sorted(filter(None, sexes.unique()))
    if call["sex"] is None:
        if found[1:]:
            call.note("The sexes are all kept; choose one with sex=.")
        return sexes.notna().to_numpy()
    asked, told = [*map(code, several(call["sex"]))], call.codes("sex_codes", NAMES)
    names = {x if x in found else told.get(x) or _meaning(x, set()) for x in asked}
    keep = sexes.isin(names).to_numpy()
    if not keep.any() or "unknown" in names - set(asked):
        known = listing([x for x in found if x in NAMES]) or "other codes"
        has = known if found else "none; name its column with sex_column="
        raise InputError(f"sex is {call['sex']!r}, but the file has {has}.")
    call.note(f"Kept {keep.sum():,} of {keep.size:,} rows, with sex={call['sex']!r}.")
    if unsexed := int((sexes[~keep] == "unknown").sum()):
        call.warn(f"Left out {unsexed:,} row(s) of juveniles, or of unknown sex.")
    return keep


def keep(table: Table, plan: Plan, call: Call, young_matter: bool = False) -> Table:
    """Only the rows of the sex that the user asks for."""
    for i in plan.columns("sex"):
        written = table[i].codes[~table[i].blank]
        if written.size > 1 and (written[1:] != written[:-1]).all():  # each heads a block
            table = rows.fill_down(table, call, [i])
    table = name(table, plan, call, young_matter)
    sexes = table[plan["sex"]].each(text) if "sex" in plan else [""] * len(table)
    return table.take(wanted(pd.Series(sexes), call))
