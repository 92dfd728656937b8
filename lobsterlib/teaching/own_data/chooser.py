"""A file's first rows, and drop-downs for the arguments that read it."""

import inspect
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from html import escape
from itertools import permutations
from pathlib import Path
from typing import Any

import ipywidgets

from lobsterlib._display import Table
from lobsterlib.reading import Doubt, Question, preview
from lobsterlib.reading.finding import Preview
from lobsterlib.reading.questions import as_code, merged, several
from lobsterlib.teaching.own_data import wording
from lobsterlib.teaching.own_data.wording import Choices, Options

Reader = Callable[..., Any]

_AUTOMATIC: Options = [("(automatic)", None)]
_IGNORE = False  # a group's choice that pools its labels
_ROW = {"flex_flow": "row wrap"}


def choices_of(data: Any) -> Choices:  # noqa: ANN401
    """The arguments that repeat what a reading function did."""
    return dict(data.attrs["choices"] if hasattr(data, "attrs") else data.choices)


def line_of_code(reader: Reader, path: Path, choices: Choices) -> str:
    """The call that reads `path` with these `choices`, as Python source."""
    shown = path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
    arguments = f", {as_code(choices)}" if choices else ""
    return f"ll.{reader.__name__}({shown.as_posix()!r}{arguments})"


class Chooser:
    """Shows how the function `reader` reads a file. `on_change` gets the user's choices."""

    def __init__(self, reader: Reader, on_change: Callable[[Choices], None]) -> None:
        self._reader, self._on_change = reader, on_change
        self._parameters = inspect.signature(reader).parameters
        self._choices: Choices = {}
        self._error = ""
        self._menus: dict[tuple[str, str], ipywidgets.Dropdown] = {}
        self._previews: dict[tuple[Path, str | None], Preview] = {}
        self._updating = False
        self._rows, self._outcome = ipywidgets.HTML(), ipywidgets.HTML()
        self._menu_box, self._questions = ipywidgets.Box(layout=_ROW), ipywidgets.VBox()
        self.box = ipywidgets.VBox(
            [self._rows, self._menu_box, self._questions, self._outcome]
        )

    def try_reading(self, path: Path, arguments: Choices) -> object:
        """What the reader returns, or else the error that it raises."""
        with warnings.catch_warnings(record=True):
            warnings.simplefilter("always")
            try:
                return self._reader(path, **arguments)
            except (ValueError, OSError) as problem:
                return problem

    def show(self, path: Path, choices: Choices, arguments: Choices, result: Any) -> None:  # noqa: ANN401
        """Show the `result` of reading with `arguments`, some of them the user's `choices`."""
        problem = result if isinstance(result, Exception) else None
        doubts = wording.doubts_of(problem)
        if problem is None:
            notes = result.attrs["notes"] if hasattr(result, "attrs") else result.notes
            used, messages = choices_of(result) | arguments, " ".join(notes)
        else:
            used = (problem.choices if isinstance(problem, Question) else {}) | arguments
            messages = wording.for_drop_downs(problem, ())
        self._choices, self._error = choices, messages if problem else ""

        tables = self._tables(path, used.get("sheet"))
        self._rows.value = "".join(map(_first_rows, tables))
        menus = [
            self._menu(("argument", name), label, _AUTOMATIC + options, used.get(name))
            for name, label, options in self._offers(tables, used, messages)
        ]
        # The notebook's code overrules these.
        for (kind, name), menu in self._menus.items():
            menu.disabled = kind == "argument" and arguments.get(name) != choices.get(name)
        menus += self._group_menus(tables, used, doubts)
        self._menu_box.children = menus + self._code_menus(choices)
        self._questions.children = [self._question(i, x) for i, x in enumerate(doubts)]

        if problem is None:
            code = escape(line_of_code(self._reader, path, used))
            outcome = f"The same in a script of your own:<br><code>{code}</code>"
        else:
            words = ["Answer in the drop-down above."] if doubts else []
            if any("(not in this file)" in x.label for x in menus):
                words.append("Something that you chose is not in this file; choose again.")
            words.append(wording.for_drop_downs(problem, self._parameters))
            outcome = f"<b>Not read yet.</b> {escape(' '.join(words))}"
        self._outcome.value = _paragraph(outcome, 'role="status"')

    def _tables(self, path: Path, sheet: object) -> list[Preview]:
        """The chosen sheets, or else the likeliest, so that another can be chosen."""
        for names in several(sheet) or [None], [None]:
            with suppress(ValueError, OSError):  # the reading function reports the error
                for name in names:
                    if (path, name) not in self._previews:
                        self._previews[path, name] = preview(path, name)
                return [self._previews[path, name] for name in names]
        return []

    def _offers(
        self, tables: list[Preview], used: Choices, messages: str
    ) -> Iterator[tuple[str, str, Options]]:
        """The sheet, each column's role, and any doubtful format, with its label and options."""
        sheets = tables[0].sheets if tables else ()
        options: Options = [(x, x) for x in sheets]
        if "recaptures" in self._parameters:
            pairs = permutations(sheets[:6], 2)
            options += [(f"releases in {x}, returns in {y}", [x, y]) for x, y in pairs]
        if options or "sheet" in self._choices:
            yield "sheet", "Sheet", options
        columns: Options = [(x, x) for x in _columns(tables)]
        for name, label in wording.COLUMNS.items():
            if name in self._parameters and (tables or name in self._choices):
                is_optional = name in ("time", "raising") or (
                    name == "date" and "tag" not in self._parameters
                )
                yield name, label, [("(use none)", False)] * is_optional + columns
        for name, (label, options) in wording.FORMATS.items():
            if name in self._parameters and (name in used or f"{name}=" in messages):
                is_layout = name == "layout"
                yield (
                    name,
                    label,
                    wording.LAYOUTS[self._reader.__name__] if is_layout else options,
                )

    def _group_menus(
        self, tables: list[Preview], used: Choices, doubts: tuple[Doubt, ...]
    ) -> list[Any]:
        """A menu for each unused column that holds names, unless a question has one for it."""
        taken = [x for name in wording.COLUMNS for x in several(used.get(name))]
        taken += [given.get("ignore") for x in doubts for _, given in x.answers]
        chosen = dict.fromkeys(several(self._choices.get("ignore")), _IGNORE)
        chosen |= self._choices.get("where", {})
        groups = {name: x for table in tables for name, x in table.groups.items()}
        menus = []
        for name in dict.fromkeys([*_columns(tables), *chosen]):
            labels = groups.get(name, ())
            is_group = sum(any(map(str.isalpha, x)) for x in labels) > 1
            is_group |= bool(labels and wording.SEASON.search(name))
            is_group |= f"ignore={name!r}" in self._error
            if name in chosen or (is_group and name not in taken):
                options: Options = [(f"{name}: (automatic)", None)]
                options += [(f"{name}: only {x}", x) for x in labels]
                is_gone = name not in _columns(tables) and repr(name) in self._error
                gone = " (not in this file)" if is_gone else ""
                options += [(f"{name}: ignore this column{gone}", _IGNORE)]
                value, start = chosen.get(name), f"{name}{gone}: only "
                menus.append(self._menu(("group", name), "Group", options, value, start))
        return menus

    def _code_menus(self, codes: Choices, answered: bool = True) -> list[Any]:
        """A menu for each of the codes for sex and maturity among these arguments."""
        menus = []
        for argument, (label, meanings) in wording.CODES.items():
            for code, meaning in codes.get(argument, {}).items():
                name = code or "An empty cell"
                options: Options = [(f"{name}: (choose)", None)]
                options += [(f"{name}: {x}", x) for x in meanings]
                value = meaning if answered else None
                menus.append(self._menu((argument, code), label, options, value))
        return menus

    def _question(self, number: int, doubt: Doubt) -> ipywidgets.VBox:
        options = [("(choose)", None), *doubt.answers]
        menus = self._code_menus(dict(doubt.answers[0][1]), answered=False) or [
            self._menu(("answer", str(number)), "Answer", options, None)
        ]
        words = ipywidgets.HTML(_paragraph(f"<b>Question.</b> {escape(doubt.text)}"))
        return ipywidgets.VBox([words, ipywidgets.Box(menus, layout=_ROW)])

    def _menu(
        self,
        key: tuple[str, str],
        label: str,
        options: Options,
        value: object,
        start: str = "",
    ) -> ipywidgets.Dropdown:
        """The drop-down for `key`, made on first use, with these options and `value`."""
        # ipywidgets 7 takes a description for HTML, so a file's text goes only in the options.
        if key not in self._menus:
            menu = ipywidgets.Dropdown(
                description=label,
                style={"description_width": "9em"},
                layout={
                    "width": "40em" if key[0] == "answer" else "24em",
                    "max_width": "98%",
                },
            )
            menu.observe(lambda change: self._on_select(*key, change.new), "value")
            self._menus[key] = menu
        if value not in [x for _, x in options]:
            words = (" to " if isinstance(value, tuple) else ", ").join(
                map(str, several(value))
            )
            known = [x for _, x in options]
            if any(x not in known and repr(x) in self._error for x in several(value)):
                words += " (not in this file)"
            options = [*options, (start + words, value)]
        index = [x for _, x in options].index(value)
        # A drop-down whose value is None shows nothing.
        options = [(words, "" if x is None else x) for words, x in options]
        menu, self._updating = self._menus[key], True
        try:
            if list(menu.options) != options:
                menu.options = options
            menu.index = index
        finally:
            self._updating = False
        return menu

    def _on_select(self, kind: str, name: str, value: Any) -> None:  # noqa: ANN401
        """Pass on the user's choices with one changed. An empty `value` means automatic."""
        if self._updating:
            return
        choices, value = self._choices, None if value == "" else value
        if kind == "answer":
            choices = merged(choices, value or {})
        elif kind in wording.CODES:
            codes = choices.get(kind, {}) | {name: value}
            choices = choices | {kind: {x: y for x, y in codes.items() if y} or None}
        elif kind == "group":
            where = {x: y for x, y in choices.get("where", {}).items() if x != name}
            ignore = [x for x in several(choices.get("ignore")) if x != name]
            if value is _IGNORE:
                ignore.append(name)
            elif value is not None:
                where[name] = value
            choices = choices | {"where": where or None, "ignore": ignore or None}
        else:  # another sheet has other columns, unless it is the old one under a new name
            is_afresh = name == "sheet" and repr(choices.get(name)) not in self._error
            choices = ({} if is_afresh else choices) | {name: value}
        self._on_change({x: y for x, y in choices.items() if y is not None})


def _columns(tables: list[Preview]) -> list[str]:
    return list(dict.fromkeys(x for table in tables for x in table.columns if x))


def _first_rows(table: Preview) -> str:
    head = [list(map(str, row)) for row in table.head.head(5).to_numpy()]
    first = Table(table.columns, head, range(len(table.columns)), "The first rows")
    return (
        '<div class="jp-RenderedHTMLCommon" style="overflow-x:auto;line-height:1.3">'
        f"{first.html()}</div>"
    )


def _paragraph(html: str, role: str = "") -> str:
    return (
        f'<div {role} class="tex2jax_ignore mathjax_ignore" style="line-height:1.5">'
        f"{html}</div>"
    )
