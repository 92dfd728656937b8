"""The five graded assignments, one for each paper's chapter."""

from lobsterbook.classroom.assignments import (
    glovers_reef,
    laysan,
    necker,
    nwhi,
    pedro_bank,
)

ASSIGNMENTS = {
    x.ASSIGNMENT.name: x.ASSIGNMENT
    for x in (laysan, necker, nwhi, pedro_bank, glovers_reef)
}
