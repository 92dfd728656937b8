"""Resetting a kernel that runs one notebook after another."""

import os
import sys
import warnings
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.core.interactiveshell import InteractiveShell

_initial: dict[str, Any] = {}


def reset(shell: InteractiveShell, folder: str) -> None:
    """Forget the last notebook's names, figures, settings and own modules, and go to `folder`."""
    plt.figure()  # the first one sets up Jupyter's drawing, which changes the style
    plt.close("all")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of options that pandas is retiring
        # Resetting those for plotting would change how matplotlib draws dates.
        pd.reset_option("^(?!plotting)")
    if not _initial:
        _initial.update(
            style=plt.rcParams.copy(),
            filters=list(warnings.filters),
            printing=np.get_printoptions(),
            errors=np.geterr(),
            environment=dict(os.environ),
            path=list(sys.path),
        )
    plt.rcParams.update(_initial["style"])
    warnings.resetwarnings()
    warnings.filters[:] = _initial["filters"]  # type: ignore[index]
    np.set_printoptions(**_initial["printing"])
    np.seterr(**_initial["errors"])
    os.environ.clear()
    os.environ.update(_initial["environment"])
    _forget_modules([Path.cwd(), *map(Path, set(sys.path) - set(_initial["path"]))])
    sys.path[:] = _initial["path"]
    os.chdir(folder)
    shell.reset(new_session=False)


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
