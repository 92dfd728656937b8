"""Wiping a kernel that runs one notebook after another."""

import gc
import os
import sys
import warnings
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.core.interactiveshell import InteractiveShell
from pandas._config.config import _registered_options  # type: ignore[attr-defined]

_at_first: dict[str, Any] = {}


def wipe(shell: InteractiveShell, folder: str) -> None:
    """Forget the last notebook's names, figures, settings and own modules, and go to `folder`."""
    plt.figure()  # the first one sets up Jupyter's drawing, which changes the style
    plt.close("all")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of options that pandas is retiring
        options = {name: pd.get_option(name) for name in _registered_options}
        for name, value in _at_first.get("pandas", {}).items():
            if options[name] != value:
                pd.set_option(name, value)
    if not _at_first:
        gc.set_threshold(20_000)
        _at_first.update(
            pandas=options,
            style=plt.rcParams.copy(),
            filters=list(warnings.filters),
            printing=np.get_printoptions(),
            errors=np.geterr(),
            environment=dict(os.environ),
            path=list(sys.path),
        )
    plt.rcParams.update(_at_first["style"])
    warnings.resetwarnings()
    warnings.filters[:] = _at_first["filters"]  # type: ignore[index]
    np.set_printoptions(**_at_first["printing"])
    np.seterr(**_at_first["errors"])
    os.environ.clear()
    os.environ.update(_at_first["environment"])
    _forget_modules([Path.cwd(), *map(Path, set(sys.path) - set(_at_first["path"]))])
    sys.path[:] = _at_first["path"]
    os.chdir(folder)
    shell.reset(new_session=False)
    # What outlives a reset is here to stay, so Python need not search it for rubbish.
    gc.freeze()


def _forget_modules(folders: list[Path]) -> None:
    """Those that were imported from beside a notebook, or from a path that it added."""
    own = {x.stem for folder in folders for x in folder.glob("*")} - {"lobsterlib"}
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] in own and (file := getattr(module, "__file__", None)):
            home = (
                Path(file).resolve().parents[name.count(".") + file.endswith("__init__.py")]
            )
            if home in map(Path.resolve, folders):
                del sys.modules[name]
    sys.path_importer_cache.clear()
