"""What runs in a lecture's kernel for the site: panels come out as pages, and the lecture's handout as files."""

import base64
import shutil
from typing import Any

from IPython.display import display

#: The kinds of output that only the site reads.
STUDY = "application/vnd.symtherm.study+json"
HANDOUT = "application/vnd.symtherm.handout+json"


def show_panels_as_pages(shell: Any) -> None:
    """Make each panel show itself as a page. One that is too large for that shows its picture, and says why."""
    from symtherm.present.panel.widget import Panel, page_of
    from symtherm.quantities import ModelError

    def show(panel: Panel) -> None:
        try:
            display({STUDY: {"page": page_of(panel)}}, raw=True)
        except ModelError as error:
            display({"image/png": panel._repr_mimebundle_()["image/png"], STUDY: {"refusal": str(error)}}, raw=True)

    shell.display_formatter.ipython_display_formatter.for_type(Panel, show)


def show_handout(shell: Any) -> None:
    """Show what the lecture has left under the name ``handout``, if it is one."""
    from symtherm.present.handout.derivation import Derivation
    from symtherm.present.handout.formats import to_pdf
    from symtherm.quantities import ModelError

    if isinstance(handout := shell.user_ns.get("handout"), Derivation):
        forms = {"md": handout.to_markdown(), "tex": handout.to_latex()}
        try:
            if shutil.which("pdflatex"):
                forms["pdf"] = base64.b64encode(to_pdf(forms["tex"])).decode()
        except ModelError as error:
            forms["refusal"] = str(error)
        display({HANDOUT: forms}, raw=True)
