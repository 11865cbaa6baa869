"""Programs that some tests need and that the package does not install."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest


def _missing(name):
    if os.environ.get("CERTIFY_REQUIRE_TOOLS") == "1":
        pytest.fail(f"{name} is not installed, and CERTIFY_REQUIRE_TOOLS=1 forbids skipping")
    pytest.skip(f"{name} is not installed")


def require_tool(name):
    """The program's path. Without it the test is skipped, or fails if CERTIFY_REQUIRE_TOOLS=1."""
    path = shutil.which(name)
    if path is None:
        _missing(name)
    return path


def require_coq_library(name):
    home = subprocess.run([require_tool("coqc"), "-where"], capture_output=True, text=True, check=True).stdout
    if not (Path(home.strip()) / "user-contrib" / name).is_dir():
        _missing(f"Coq's library {name}")
