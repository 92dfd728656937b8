"""From bytes to text."""

import codecs
import re
from itertools import islice

from lobsterlib.errors import InputError
from lobsterlib.reading.cells import plain
from lobsterlib.reading.headings import VOCABULARY

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# Between two small letters, anything but an accented one, an apostrophe, a dash or a space.
_GARBLED = re.compile(r"[a-z][^\x00-\x7fß-ÿœ’´–—…·\xa0][a-z]|\ufffd")


def decode(content: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    encoding = encoding or next((x for mark, x in _MARKS if content.startswith(mark)), None)
    head = content[:2000]
    if encoding is None and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8").lstrip("\ufeff"), encoding or "utf-8"
    except (UnicodeError, LookupError) as error:
        if encoding:
            raise InputError(
                f"The file cannot be read with encoding={encoding!r} ({error}); give another, "
                "such as 'cp1252', or save it as UTF-8."
            ) from None
    guess = _legacy(content)
    return content.decode(guess, errors="replace"), guess


def _legacy(content: bytes) -> str:
    """cp1252, unless another page spells more headings or garbles fewer words."""
    lines = (x[:500] for x in content.splitlines() if not x.isascii())
    sample = b"\n".join(islice(lines, 200))

    def faults(page: str) -> tuple[int, int]:
        text = sample.decode(page, errors="replace")
        accented = {plain(x) for x in re.findall(r"\w+", text) if not x.isascii()}
        return -len(accented & VOCABULARY), len(_GARBLED.findall(text))

    page = min("cp1252", "mac_roman", "cp850", key=faults)
    # Whole words with no ASCII letter in them are in another alphabet.
    if not faults(page)[0] and len(set(re.findall(rb"[\x80-\xff]{4,}", sample))) > 1:
        from charset_normalizer import from_bytes

        best = from_bytes(sample).best()
        if best and not best.encoding.startswith("utf"):
            return best.encoding
    return page
