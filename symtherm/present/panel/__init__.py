"""The panel of sliders.
A view turns the sliders' values into a chart, which is redrawn in place.

It offers users explore.
"""
