"""Labeling schemes, file for file beside `nodes`. An oracle sees the whole graph.

Each scheme is a function from a connected `Network` and the user's `Choices` to one label for each
node. None of them recurses, so depth is no obstacle.
"""
