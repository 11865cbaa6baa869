"""The wheel holds all that the product needs outside the checkout."""

import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_wheel_is_complete_and_runs(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for package in ("certify", "grobner"):
        shutil.copytree(ROOT / package, source / package, ignore=shutil.ignore_patterns("__pycache__"))
    files = {path.relative_to(source).as_posix() for path in source.rglob("*") if path.is_file()}
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation"],
        cwd=source,
        check=True,
        capture_output=True,
    )
    with zipfile.ZipFile(next((source / "dist").glob("*.whl"))) as wheel:
        assert files <= set(wheel.namelist())
        wheel.extractall(site)
    script = "import certify; print(certify.__file__, certify.bound('x^2 + y^2 - x*y - x').lower)"
    printed = subprocess.run([sys.executable, "-c", script], cwd=site, capture_output=True, text=True).stdout
    assert printed.split() == [str(site / "certify" / "__init__.py"), "-1/3"]
