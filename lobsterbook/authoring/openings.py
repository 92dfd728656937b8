"""How every notebook's code begins: a check for the package, then imports that are in view."""

import nbformat
import yaml

from lobsterbook.authoring import ROOT
from lobsterbook.course_pack.address import CELL_ID, Address


def address() -> Address:
    settings = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    return Address.of(settings["repository"]["url"], settings["repository"]["branch"])


def renew(notebook: nbformat.NotebookNode) -> bool:
    """Give `notebook` that beginning, and say whether it lacked it."""
    code, changed = address().first_cell(), False
    place, first = next(
        (i, x) for i, x in enumerate(notebook.cells) if x.cell_type == "code"
    )
    if first.id != CELL_ID:
        first = nbformat.v4.new_code_cell(id=CELL_ID, metadata={"tags": ["remove-cell"]})
        notebook.cells.insert(place, first)
    if first.source != code:
        first.source, changed = code, True
    # The site folds the imports by their tag. In Jupyter they must be seen, to be run first.
    imports = next(x for x in notebook.cells[place + 1 :] if x.cell_type == "code")
    return bool(imports.metadata.pop("jupyter", None)) or changed
