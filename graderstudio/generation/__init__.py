"""Having a model answer a dataset's rows."""
