"""The blocks of a handout, numbered and written in a file format."""

from symtherm.present.handout.formats.html_page import to_html
from symtherm.present.handout.formats.latex_document import to_latex
from symtherm.present.handout.formats.latex_fragment import FRAGMENT_LINE, to_fragment
from symtherm.present.handout.formats.markdown import to_markdown
from symtherm.present.handout.formats.numbering import SetBlock, set_blocks
from symtherm.present.handout.formats.pdf import to_pdf
