"""The list of graders, their versions, and the library."""
