"""Fills the template, with its style and scripts inline."""

from base64 import b64encode
from hashlib import sha256
from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined


def render(**content: Any) -> str:
    own, plotly = files(__package__), files("plotly") / "package_data" / "plotly.min.js"
    scripts = [file.read_text(encoding="utf-8") for file in (plotly, own / "report.js")]
    # The page may run these two scripts and no other, and may fetch nothing.
    allowed = " ".join(
        f"'sha256-{b64encode(sha256(script.encode()).digest()).decode()}'" for script in scripts
    )
    policy = (
        f"default-src 'none'; script-src {allowed}; style-src 'unsafe-inline'; "
        "img-src data: blob:; base-uri 'none'; form-action 'none'"
    )
    jinja = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    template = jinja.from_string((own / "report.html").read_text(encoding="utf-8"))
    style = (own / "report.css").read_text(encoding="utf-8")
    return template.render(policy=policy, style=style, scripts=scripts, **content)
