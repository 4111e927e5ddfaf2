"""Labels: giving and importing them, and what they say once raters are combined."""
