"""Fill in the page. Without the paper's results, it is the live construction alone."""

import base64
from collections.abc import Sequence
from typing import Any

from poeverlein.display import Record
from poeverlein.files.json_and_csv import setup_record
from poeverlein.medium.setup import Setup, sin_deg
from poeverlein.paper.findings import with_unit
from poeverlein.paper.sweep import listed
from poeverlein.paper.verdicts import WITNESS_NAMES


def render_page(
    template: str,
    setup: Setup,
    angles_deg: Sequence[float],
    stored: Record | None = None,
    **content: Any,
) -> str:
    """The slider steps through `angles_deg`. Without `stored` frames, the script asks for each."""
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("poeverlein.report", "page"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters |= {
        "with_unit": with_unit,
        "listed": listed,
        "record": setup_record,
        "method": WITNESS_NAMES.get,
        "base64": lambda data: base64.b64encode(data).decode(),
    }
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    sines = [round(sin_deg(angle), 4) for angle in angles_deg]
    live = {"angles": angles_deg, "lines": sines, "stored": stored}
    return environment.get_template(template).render(setup=setup, live=live, **content)
