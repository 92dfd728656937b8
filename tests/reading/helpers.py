from functools import reduce

import pytest

import lobsterlib as ll
from lobsterlib.reading import Question
from lobsterlib.reading.questions import merged


def source(table):
    """Text with | between its lines as a file's bytes, and anything else as it is."""
    return table.replace("|", "\n").encode() if isinstance(table, str) else table


def log(table, **options):
    return ll.read_catch_effort(source(table), **options)


def lengths(table, **options):
    return ll.read_lengths(source(table), **options)


def answered(read, table, **options):
    """The arguments that give the first answer to each doubt of a file's one question."""
    with pytest.raises(Question) as asked:
        read(table, **options)
    return reduce(merged, (doubt.answers[0][1] for doubt in asked.value.doubts))
