"""The work of reviewers: which rows they are offered for labelling."""
