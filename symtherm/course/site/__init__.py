"""The course as web pages, which need no Python, server or network.
Each lecture runs in a kernel of its own, and its cells and their outputs become a page.

It offers the command line write_site, in ``building.py``.
"""
