"""The workbench, where a grader is written and tried."""
