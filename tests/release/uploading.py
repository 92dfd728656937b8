"""Upload a file to each of chapter 7's templates, and choose from the drop-downs.

Run as a script with the released package, it leaves that release's ``uploads`` folder in the
working directory, and prints as JSON what each template then reads.
"""

import json
from io import BytesIO

import pandas as pd

import lobsterlib as ll
from lobsterlib import teaching

READERS = {
    "logbook": ll.read_catch_effort,
    "years": ll.read_catch_effort,
    "lengths": ll.read_lengths,
    "months": ll.read_lengths,
}
TRIPS = b"""Date;Bank;Legal;Short;Pots
01/02/2024;East;50;7;9,5
01/02/2024;West;5;1;4,5
02/02/2024;East;30;6;8,5
02/02/2024;West;3;2;3,5
"""
SAMPLES = b"""Date,Stock,Carapace
01/02/2024,north,81
01/02/2024,south,83
01/03/2024,north,96
"""


def open_upload(name):
    """The cell with which a template begins."""
    return teaching.Upload(f"examples/{name}_simulated.csv", READERS[name])


def in_use(name):
    """The name of a template's file, and the data read from it, after a restart."""
    upload = open_upload(name)
    data = upload.read()
    if isinstance(data, pd.DataFrame):
        return [upload.name, data["catch"].tolist(), data["effort"].tolist()]
    dates = None if data.dates is None else [str(x)[:10] for x in data.dates]
    return [upload.name, data.counts.sum(axis=0).tolist(), dates, round(data.mean(), -1)]


def _workbook():
    with pd.ExcelWriter(file := BytesIO()) as book:
        for sheet, catch in ("Old", [1, 2]), ("Revised", [70, 60]):
            years = pd.DataFrame({"Year": [2023, 2024], "Catch": catch, "Effort": [7, 5]})
            years.to_excel(book, sheet_name=sheet, index=False)
    return file.getvalue()


def _store(name, file=None, content=b"", groups=(), **arguments):
    """Work the released widgets as the front end does."""
    upload = open_upload(name)
    if file:
        about = {"name": file, "type": "", "size": len(content), "last_modified": 0}
        upload._button.set_state({"value": [about | {"content": memoryview(content)}]})
    for argument, value in arguments.items():
        upload._chooser._choose("argument", argument, value)
    for column, label in dict(groups).items():
        upload._chooser._choose("group", column, label)


if __name__ == "__main__":
    columns = {"catch": "Legal", "effort": "Pots", "decimal": ","}
    _store("logbook", "trips.csv", TRIPS, {"Bank": "East"}, dayfirst=True, **columns)
    _store("years", "landings.xlsx", _workbook(), sheet="Revised")
    # False is the choice "ignore this column".
    _store("lengths", "samples.csv", SAMPLES, {"Stock": False}, dayfirst=False)
    _store("months", date=False)  # a choice for the example itself
    print(json.dumps({name: in_use(name) for name in READERS}))
