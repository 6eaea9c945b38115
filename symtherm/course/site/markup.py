"""Cells and their outputs as HTML, through nbconvert. Mathematics becomes MathML, which needs no script."""

import html
import re
from collections.abc import Callable, Sequence

from nbconvert.filters import Highlight2HTML, strip_ansi
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode

from symtherm.course.site.in_kernel import STUDY
from symtherm.present.math import mathml

#: Stores a study's page, and returns its address.
Store = Callable[[str], str]

_BEFORE_UNIT = re.compile(r"(?<=\d) (?=%|°C|(?:[kM]?(?:Wh?|J)|K|h|[cm]?m[²³]?|g)\b)")
#: A browser would break the line between a formula and the mark after it.
_BEFORE_MARK = re.compile(r"<math (?:(?!</math>).)*</math>[.,;:?]")
_WIDGET = "application/vnd.jupyter.widget-view+json"
_TAG = re.compile(r"\\tag\{(.*?)\}")


class _Renderer(IPythonRenderer):
    def text(self, text: str) -> str:
        return super().text(_BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", text))

    def inline_math(self, body: str) -> str:
        return _set(body).replace('displaystyle="true" ', "", "\\displaystyle" not in body)

    def block_math(self, body: str) -> str:
        tag = "".join(f'<span class="tag">({html.escape(each)})</span>' for each in _TAG.findall(body))
        return f'<span class="equation"><span>{_set(_TAG.sub("", body))}</span>{tag}</span>'

    def multiline_math(self, text: str) -> str:
        return self.block_math(text.strip().strip("$"))

    def latex_environment(self, name: str, body: str) -> str:
        return self.block_math(rf"\begin{{{name}}}{body}\end{{{name}}}")

    def link(self, text: str, url: str, title: str | None = None) -> str:
        # A link to another lecture leads to its page.
        return super().link(text, re.sub(r"^([^/:]+)\.ipynb", r"\1.html", url), title)

    def table(self, text: str) -> str:
        return f'<div class="wide"><table>{text}</table></div>'


def from_markdown(text: str) -> str:
    """Return Markdown, with its mathematics between dollars, as HTML."""
    page = MarkdownWithMath(renderer=_Renderer(escape=False, exclude_anchor_links=True)).render(text)
    return _BEFORE_MARK.sub(r'<span class="whole">\g<0></span>', page)


def from_cells(cells: Sequence[NotebookNode], store: Store) -> str:
    """Return cells with their outputs."""
    parts, highlight = [], Highlight2HTML(pygments_lexer="python")
    for cell in cells:
        if cell.cell_type == "markdown":
            text = from_markdown(cell.source)
        elif cell.cell_type == "code" and cell.source.strip():
            text = "".join([highlight(cell.source), *(_output(each, store) for each in cell.outputs)])
        else:
            continue
        is_solution = "solution" in cell.metadata.get("tags", ())
        parts.append(f'<div class="solution">{text}</div>' if is_solution else text)
    return "\n".join(parts)


def _set(latex: str) -> str:
    try:
        return mathml(latex.strip())
    except Exception:
        # The converter has an exception of its own for each fault, and the formula is still worth showing.
        return f'<code class="unset">{html.escape(latex)}</code>'


def _output(output: NotebookNode, store: Store) -> str:
    data = output.get("data", {})
    if _WIDGET in data and "image/png" not in data:
        # Such as a progress bar, which is gone when the work is done.
        return ""
    if output.output_type == "stream":
        # A warning's first words are the name of a temporary file, and its last line repeats the cell.
        text = re.sub(r"^.*?:\d+: \w*(Warning: .*)\n.*\n?", r"\1\n", strip_ansi(output.text), flags=re.M)
        body = f'<pre class="{output.name}">{html.escape(text)}</pre>'
    elif "page" in data.get(STUDY, ()):
        address = html.escape(store(data[STUDY]["page"]))
        return (
            f'<div class="study"><iframe src="{address}" title="Slider study"></iframe>'
            f'<a href="{address}">Open these sliders on a page of their own</a></div>'
        )
    elif "image/png" in data and "text/html" not in data:
        width = output.metadata.get("image/png", {}).get("width")
        size = f' width="{int(width)}"' if width else ""
        body = (
            f'<img alt="The picture that the code above draws"{size} src="data:image/png;base64,{data["image/png"]}">'
        )
    elif "text/markdown" in data:
        body = from_markdown(data["text/markdown"])
    elif "text/html" in data:
        body = data["text/html"]
    elif "text/latex" in data:
        body = from_markdown(data["text/latex"])
    else:
        body = f"<pre>{html.escape(strip_ansi(data.get('text/plain', '')))}</pre>"
    return f'<div class="output">{body}</div>'
