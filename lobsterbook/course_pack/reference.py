"""The library reference without Sphinx: each name's signature and docstring, as Markdown."""

import inspect
import re
import textwrap
from collections.abc import Iterator

import lobsterlib


def entries(directives: str) -> str:
    """What a block of autodoc directives would show."""
    found = re.findall(r"\.\. auto(\w+):: (?:lobsterlib\.)?(\w+)(\(\))?", directives)
    parts: list[str] = []
    for kind, name, is_result in found:
        thing = getattr(lobsterlib, name)
        if kind == "module":
            parts += [_entry(f"ll.{name}.{x}", getattr(thing, x)) for x in thing.__all__]
        else:
            own = _entry(f"ll.{name}", thing, not is_result and kind != "exception")
            members = _members(name, thing) if kind == "class" else []
            parts.append("\n\n".join([own, *members]))
    return "\n\n---\n\n".join(parts)  # a section may not begin with a rule


def _entry(name: str, thing: object, called: bool = True) -> str:
    arguments = inspect.signature(thing) if called and callable(thing) else ""
    return f"**`{name}{arguments}`**\n\n{_markdown(inspect.getdoc(thing) or '')}"


def _members(name: str, kind: type) -> Iterator[str]:
    for member, thing in vars(kind).items():
        is_ours = inspect.isfunction(thing) or inspect.isdatadescriptor(thing)
        if (is_ours or isinstance(thing, classmethod)) and not member.startswith("_"):
            found = getattr(kind, member)
            arguments = str(inspect.signature(found)) if callable(found) else ""
            arguments = re.sub(r"\(self(, )?", "(", arguments)
            yield f"`{name}.{member}{arguments}`: {_markdown(inspect.getdoc(found) or '')}"


def _markdown(docstring: str) -> str:
    """A docstring in numpy's style."""
    opening, *rest = re.split(r"^(\w[\w ]*)\n-{3,}\n", docstring, flags=re.MULTILINE)
    parts = [opening]
    for title, body in zip(rest[::2], rest[1::2], strict=True):
        if title in ("Parameters", "Attributes", "Returns", "Raises", "Warns"):
            body = re.sub(r"^(\S.*)\n +", r"- `\1`: ", body, flags=re.MULTILINE)
        parts.append(f"*{title}*\n\n{body}")
    blocks = [_block(x) for part in parts for x in part.strip().split("\n\n")]
    return "\n\n".join(blocks).replace(".. math::\n\n", "")


def _block(text: str) -> str:
    if text.startswith(">>>"):
        return f"```python\n{text}\n```"
    if text.startswith(" ") or re.match(
        r"\.\. math::\s+\S", text
    ):  # only maths is indented
        formula = textwrap.dedent(text.removeprefix(".. math::")).strip()
        return f"$$\\begin{{aligned}}{formula}\\end{{aligned}}$$"
    return re.sub(r":math:`(.+?)`", r"$\1$", text, flags=re.DOTALL).replace("``", "`")
