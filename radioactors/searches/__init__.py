"""Finding the smallest network on which an algorithm fails, or the worst. See docs/searching.md.

`engine.py` lists the stages of a search and runs them. The stages write what they learn into the
`Ledger`. `verdict.py` reads the verdict off the ledger, and `report.py` puts both into words.
"""
