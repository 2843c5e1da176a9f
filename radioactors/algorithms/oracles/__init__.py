"""Labeling schemes, file for file beside `nodes`. An oracle sees the whole graph.

Each scheme is a function from a connected `Network` and the user's `Choices` to one label for each
node. Its docstring gives the length of the longest label, in the notation of `nodes`. No scheme
recurses, so a network may be deeper than Python's stack.
"""
