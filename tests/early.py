"""Settings for speed that must come before pytest loads its plugins."""

import gc
import os
import sys

# jsonschema imports this if it can, which takes seconds, for a format that no notebook has.
sys.modules["rfc3987_syntax"] = None
gc.set_threshold(50_000)

# The tests run side by side, each on one core. Like the build's kernels, they keep freed memory.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["MALLOC_MMAP_THRESHOLD_"] = str(2**25)
os.environ["MALLOC_TRIM_THRESHOLD_"] = str(2**28)
