"""Outside programs and packages: a test skips without them, except in CI, where it fails."""

import importlib.util
import os
import shutil

import pytest


def missing(reason):
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def need(*programs):
    for program in programs:
        if shutil.which(program) is None:
            missing(f"{program} is not installed")


def need_module(name):
    if importlib.util.find_spec(name) is None:
        missing(f"the Python package {name} is not installed")
