"""The blocks of a handout, numbered and written in a file format."""

from symtherm.present.handout.formats.html_page import html_blocks, html_document, html_prose, to_html
from symtherm.present.handout.formats.latex_document import centred, latex_blocks, latex_document, to_latex
from symtherm.present.handout.formats.latex_fragment import FRAGMENT_LINE, to_fragment
from symtherm.present.handout.formats.latex_text import breakable
from symtherm.present.handout.formats.markdown import markdown_blocks, to_markdown
from symtherm.present.handout.formats.numbering import Display, SetBlock, Text, set_blocks
from symtherm.present.handout.formats.pdf import to_pdf
