"""Claims such as ``rounds <= 3*ecc``: reading their formulas, and weighing the evidence."""
