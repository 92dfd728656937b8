import sys

from benchmarks import book, elefan, methods, production, reading, release, sliders, suite

GROUPS = {
    "methods": methods,
    "production": production,
    "elefan": elefan,
    "reading": reading,
    "book": book,
    "sliders": sliders,
    "suite": suite,
    "release": release,
}

# The release does not change, and takes as long as all the rest, so it must be asked for.
names = sys.argv[1:] or [name for name in GROUPS if name != "release"]
if unknown := set(names) - set(GROUPS):
    sys.exit(f"There is no benchmark {', '.join(unknown)}; use {', '.join(GROUPS)}.")

print("| Measure | Result | Target |\n|---|--:|--:|")
for group in names:
    for name, value, unit, target in GROUPS[group].measure():
        goal = "" if target is None else f"{target:g} {unit}"
        missed = " (missed)" if target is not None and value > target else ""
        print(
            f"| {name} | {float(f'{value:.3g}'):,g} {unit} | {goal}{missed} |", flush=True
        )
