"""`run` and `emulate`, what they return, and recorded runs."""
