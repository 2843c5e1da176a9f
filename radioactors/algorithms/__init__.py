"""The built-in algorithms, and finding an algorithm by its name."""
