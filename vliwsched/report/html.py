"""The report as one HTML page that needs no other file."""

from __future__ import annotations

import base64
import hashlib
import json
from importlib import resources
from string import Template

from vliwsched.report.html_data import page_data
from vliwsched.report.results import Results

_SCRIPTS = "html_parts.js", "html_schedule.js", "html_loop.js", "html_page.js"
"""Each uses those before it."""


def render_html(results: Results) -> str:
    """Return the page.

    The user's text enters the page only as JSON, and the script shows it only as text nodes.
    """
    style, script = _asset("html_page.css"), "\n".join(map(_asset, _SCRIPTS))
    data = json.dumps(page_data(results), separators=(",", ":"))
    return Template(_asset("html_page.html")).substitute(
        policy=f"default-src 'none'; style-src {_digest(style)}; script-src {_digest(script)}",
        style=style,
        script=script,
        data=data.replace("<", "\\u003c"),
    )


def _asset(name: str) -> str:
    return resources.files("vliwsched.report").joinpath(name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
