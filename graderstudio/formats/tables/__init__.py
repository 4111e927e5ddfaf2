"""Tables of rows, in and out: CSV, Excel, JSON and YAML."""
