"""Packages laid out in a folder as pip would install them, for `sys.path` or PYTHONPATH."""

import shutil

from tests.support import ROOT

EXAMPLE = ROOT / "examples" / "lakeside"
BOOK = EXAMPLE / "tests" / "book"
RULE = "lakeside-jobs-credit"


def install(folder, name, source=None, target=None):
    metadata = folder / f"{name}-1.0.dist-info"
    metadata.mkdir(parents=True)
    (metadata / "METADATA").write_text(f"Name: {name}\nVersion: 1.0\n")
    entry = f"{name} = {target or name}:PACKAGE"
    (metadata / "entry_points.txt").write_text(f"[leafledger.rules]\n{entry}\n")
    if source is not None:
        (folder / f"{name}.py").write_text(source)


def install_example(folder):
    """Gives the folder of its code."""
    install(folder, "lakeside", target="leafledger_lakeside")
    return shutil.copytree(
        EXAMPLE / "src" / "leafledger_lakeside",
        folder / "leafledger_lakeside",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
