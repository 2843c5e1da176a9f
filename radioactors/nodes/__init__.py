"""Node programs, each with the layout of its label. They can import only `model`.

The notation is that of docs/algorithms.md: lg is the bit length of n, and x that of Δ.
"""
