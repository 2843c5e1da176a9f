"""One reader for each structured format: ``read(text, builder)``.

NetworkX parses graph6 and sparse6. Its other readers refuse ordinary files (GML with a repeated
edge or label), turn 007 into 7, or cannot be stopped at a limit, so those formats are read here.
"""
