"""The Evals routes: evals, their runs and their output items."""
