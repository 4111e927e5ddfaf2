"""The kinds that check an answer by code, each a form that needs no programming."""
