"""Reports: blocks, figures, maps, and their HTML and Word renderers."""
