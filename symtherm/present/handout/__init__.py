"""Worked derivations.
Sections yield blocks, which are written as LaTeX, Markdown or a PDF.

It offers users derive.
"""
