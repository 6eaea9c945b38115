"""What a reader sees: diagrams, plots, sliders and handouts."""
