"""Run the tests that patch or trace compiled modules in plain Python."""

import os
import subprocess
import sys

from vliwsched.support.native import compiled_modules


def pytest_configure(config):
    config.addinivalue_line("markers", "plain: it patches or traces modules that mypyc compiles")


def pytest_collection_modifyitems(items):
    for item in items if compiled_modules() else ():
        if item.get_closest_marker("plain"):
            item.runtest = lambda item=item: run_plain(item)


def run_plain(item):
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", item.nodeid]
    environment = {**os.environ, "VLIWSCHED_PURE": "1"}
    done = subprocess.run(
        command, cwd=item.config.rootpath, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
