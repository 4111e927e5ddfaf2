"""The kinds that score how close the answer is to an expected one."""
