"""The stages of a search. `engine.py` lists them, and `stage.py` says what they share."""
