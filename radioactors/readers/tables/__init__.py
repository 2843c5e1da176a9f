"""Networks in rows and columns: edge lists, adjacency lists, matrices and positions.

Nothing marks which of these a file is, or whether its first row is data. The rule throughout is to
decide only on evidence, and otherwise to name the line and the option that settles it.
"""
