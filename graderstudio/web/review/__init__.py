"""Questions, and labelling rows."""
