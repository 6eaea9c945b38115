"""The blocks of a handout, numbered and written in a file format."""

from symtherm.present.handout.formats.numbering import set_blocks
from symtherm.present.handout.formats.output_formats import to_latex, to_markdown, to_pdf
