"""Templates, their variables, and the row that fills them in."""
