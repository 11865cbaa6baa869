"""Programs that some tests need and that the package does not install."""

import os
import shutil

import pytest


def require_tool(name):
    """The program's path. Without it the test is skipped, or fails if CERTIFY_REQUIRE_TOOLS=1."""
    path = shutil.which(name)
    if path is None:
        if os.environ.get("CERTIFY_REQUIRE_TOOLS") == "1":
            pytest.fail(f"{name} is not installed, and CERTIFY_REQUIRE_TOOLS=1 forbids skipping")
        pytest.skip(f"{name} is not installed")
    return path
