"""Starting Python on this very copy of the solver.

`python -m` would look in the current folder first, for the solver and for the standard library alike. Without that
folder, it might still find another copy than the one that was imported.
"""

import sys
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path


def python_command(module: str) -> list[str]:
    """Runs the module's `main`, with any arguments that are added."""
    folders = [import_module(package).__path__[0] for package in ("xcsp_parser", "xcsp_solver")]
    return [sys.executable, "-P", __file__, *folders, module]


def _import_package(folder: Path) -> None:
    spec = spec_from_file_location(folder.name, folder / "__init__.py")
    assert spec is not None and spec.loader is not None
    package = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(package)


if __name__ == "__main__":
    for folder in sys.argv[1:3]:
        _import_package(Path(folder))
    del sys.argv[:3]
    import_module(sys.argv[0]).main()
