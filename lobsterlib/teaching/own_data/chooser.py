"""A file's first rows, and drop-downs for the arguments that read it."""

import inspect
import warnings
from collections.abc import Callable
from contextlib import suppress
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets

from lobsterlib._display import Table
from lobsterlib.reading import preview
from lobsterlib.reading.finding import Preview

Reader = Callable[..., Any]
Choices = dict[str, Any]
Options = list[tuple[str, Any]]

_COLUMNS = {
    "time": "Date or year",
    "date": "Date",
    "catch": "Catch",
    "effort": "Effort",
    "cpue": "Catch rate",
    "length": "Length",
    "count": "Count",
    "sex_column": "Sex",
}
# These are offered only if the reading function used them, or its message names them.
_FORMATS: dict[str, tuple[str, Options]] = {
    "dayfirst": ("01/02 is", [("1 February", True), ("2 January", False)]),
    "decimal": ("Decimal mark", [("a point", "."), ("a comma", ",")]),
}
_LAYOUTS: dict[str, Options] = {
    "read_catch_effort": [("one row a trap", "traps")],
    "read_lengths": [
        ("one row an animal", "animals"),
        ("one column of counts", "long"),
        ("counts by date or sex", "wide"),
        ("classes across the page", "across"),
        ("single lengths in columns", "columns"),
    ],
}
_AUTOMATIC: Options = [("(automatic)", None)]
_IGNORE = False  # a group's choice that pools its labels


def choices_of(data: Any) -> Choices:  # noqa: ANN401
    """The arguments that repeat what a reading function did."""
    return dict(data.attrs["choices"] if hasattr(data, "attrs") else data.choices)


def line_of_code(reader: Reader, path: Path, choices: Choices) -> str:
    """The call that reads `path` with these `choices`, as Python source."""
    shown = path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
    arguments = "".join(f", {name}={value!r}" for name, value in choices.items())
    return f"ll.{reader.__name__}({shown.as_posix()!r}{arguments})"


class Chooser:
    """Shows how the function `reader` reads a file. `on_change` gets the user's choices."""

    def __init__(self, reader: Reader, on_change: Callable[[Choices], None]) -> None:
        self._reader, self._on_change = reader, on_change
        self._choices: Choices = {}
        self._menus: dict[tuple[str, str], ipywidgets.Dropdown] = {}
        self._updating = False
        self._rows, self._outcome = ipywidgets.HTML(), ipywidgets.HTML()
        self._menu_box = ipywidgets.Box(layout={"flex_flow": "row wrap"})
        self.box = ipywidgets.VBox([self._rows, self._menu_box, self._outcome])

    def show(self, path: Path, choices: Choices) -> None:
        """Read `path` with the user's `choices`, and show the reader's own in the rest."""
        self._choices = choices
        used, error, messages = self._try_reading(path, choices)
        table = _preview_sheet(path, used.get("sheet"))
        # If the error is only about extra columns, ignore them to fill in the other menus.
        if table and (extra := [x for x in table.columns if f"ignore={x!r}" in error]):
            ignoring = choices | {"ignore": [*choices.get("ignore", ()), *extra]}
            used = self._try_reading(path, ignoring)[0]

        self._rows.value, menus = "", []
        if table is not None:
            head = [list(map(str, row)) for row in table.head.head(5).to_numpy()]
            first = Table(table.columns, head, range(len(table.columns)), "The first rows")
            self._rows.value = (
                '<div class="jp-RenderedHTMLCommon" style="overflow-x:auto;line-height:1.3">'
                f"{first.html()}</div>"
            )
            menus = self._argument_menus(table, used, messages)
            menus += self._group_menus(table, used, messages)
        self._menu_box.children = menus
        if error:
            outcome = f"<b>Not read yet.</b> {escape(error)}"
        else:
            code = escape(line_of_code(self._reader, path, used))
            outcome = f"The same in a script of your own:<br><code>{code}</code>"
        self._outcome.value = (
            '<div role="status" class="tex2jax_ignore mathjax_ignore" style="line-height:1.5">'
            f"{outcome}</div>"
        )

    def _try_reading(self, path: Path, choices: Choices) -> tuple[Choices, str, str]:
        """The arguments used, any error's message, and the error's or warnings' text."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                used = choices_of(self._reader(path, **choices))
            except (ValueError, OSError) as problem:
                return choices, str(problem), str(problem)
        return used | choices, "", " ".join(str(x.message) for x in caught)

    def _argument_menus(self, table: Preview, used: Choices, messages: str) -> list[Any]:
        """A menu for the sheet, for each column's role, and for any doubtful format."""
        sheets: Options = [(x, x) for x in table.sheets]
        offers = {"sheet": ("Sheet", sheets)} if sheets else {}
        columns: Options = [(x, x) for x in dict.fromkeys(table.columns) if x]
        for name, label in _COLUMNS.items():
            none: Options = [("(use none)", False)] if name in ("time", "date") else []
            offers[name] = label, none + columns
        layouts = {"layout": ("Layout", _LAYOUTS.get(self._reader.__name__, []))}
        for name, offer in (_FORMATS | layouts).items():
            if name in used or f"{name}=" in messages:
                offers[name] = offer
        parameters = inspect.signature(self._reader).parameters
        return [
            self._menu(("argument", name), label, _AUTOMATIC + options, used.get(name))
            for name, (label, options) in offers.items()
            if name in parameters
        ]

    def _group_menus(self, table: Preview, used: Choices, messages: str) -> list[Any]:
        """A menu for each unused column that holds names, or that a message asks about."""
        taken = [used.get(name) for name in _COLUMNS]
        chosen = dict.fromkeys(self._choices.get("ignore", ()), _IGNORE)
        chosen |= self._choices.get("where", {})
        menus = []
        for name in dict.fromkeys(table.columns):
            labels = table.groups.get(name, ())
            has_names = sum(any(map(str.isalpha, x)) for x in labels) > 1
            is_group = has_names or f"ignore={name!r}" in messages
            if name in chosen or (is_group and name not in taken):
                options: Options = [(f"{name}: (automatic)", None)]
                options += [(f"{name}: only {x}", x) for x in labels]
                options += [(f"{name}: ignore this column", _IGNORE)]
                menu = self._menu(("group", name), "Group", options, chosen.get(name))
                menus.append(menu)
        return menus

    def _menu(
        self, key: tuple[str, str], label: str, options: Options, value: object
    ) -> ipywidgets.Dropdown:
        """The drop-down for `key`, made on first use, with these options and `value`."""
        # ipywidgets 7 takes a description for HTML, so a file's text goes only in the options.
        if key not in self._menus:
            menu = ipywidgets.Dropdown(
                description=label, style={"description_width": "7em"}
            )
            menu.observe(lambda change: self._on_select(*key, change.new), "value")
            self._menus[key] = menu
        if value not in [x for _, x in options]:
            options = [*options, (str(value), value)]
        menu, self._updating = self._menus[key], True
        try:
            if list(menu.options) != options:
                menu.options = options
            menu.index = [x for _, x in options].index(value)
        finally:
            self._updating = False
        return menu

    def _on_select(self, kind: str, name: str, value: object) -> None:
        """Pass on the user's choices with one changed. None means automatic."""
        if self._updating:
            return
        if kind == "group":
            where = {x: y for x, y in self._choices.get("where", {}).items() if x != name}
            ignore = [x for x in self._choices.get("ignore", ()) if x != name]
            if value is _IGNORE:
                ignore.append(name)
            elif value is not None:
                where[name] = value
            choices = self._choices | {"where": where or None, "ignore": ignore or None}
        else:  # another sheet has other columns
            choices = ({} if name == "sheet" else self._choices) | {name: value}
        self._on_change({x: y for x, y in choices.items() if y is not None})


def _preview_sheet(path: Path, sheet: str | None) -> Preview | None:
    """The chosen sheet, or else the first, so that another can be chosen."""
    for name in dict.fromkeys([sheet, None]):
        with suppress(ValueError, OSError):  # the reading function reports the error
            return preview(path, name)
    return None
