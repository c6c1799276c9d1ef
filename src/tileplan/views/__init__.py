"""Draw scenes in a terminal, as SVG and as HTML. Views know no game."""
