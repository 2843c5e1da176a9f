"""Networks from files and from specs such as ``grid:30x30``."""
