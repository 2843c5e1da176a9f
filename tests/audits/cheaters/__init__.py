"""Algorithms that give the right answer by breaking the model, and some honest look-alikes."""
