"""Node programs, each with the layout of its label. They can import only `model`.

The notation is that of docs/algorithms.md. The network has n nodes and maximum degree Δ, and ecc is
the greatest distance from the root. lg is the bit length of n, x is that of Δ, and t is the number
of rounds that one broadcast by Executor takes.

Every message has a `procedure` field, which names the part of the algorithm that sent it. Parts may
overlap in time, so a node uses the field to ignore what is not meant for it.
"""
