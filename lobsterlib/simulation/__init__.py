"""Fisheries in which the truth is known.

`logbooks` simulates one depletion experiment. `operating_model` follows a `stock` by age
and size. `harvest_rules` manages it with full knowledge. `evaluation` hands it to one of the
`strategies`, which have only logbooks.
"""
