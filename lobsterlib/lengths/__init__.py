"""Growth, mortality and numbers from the lengths of the animals that were caught.

`frequencies` holds the counts. `elefan` estimates growth, `catch_curves` mortality, `cohorts`
the numbers in the stock, and `lbspr` the spawning potential ratio, from `lbspr_model`.
`trends` repeats the catch curve and LBSPR for each year and sex.
"""
