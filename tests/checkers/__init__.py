"""Checkers that read our output files as a musician would, using none of the product's code.

``judge`` compares scores and MIDI files, and ``sightread`` reads printed pages. Both run from the
command line too: ``python -m tests.checkers.judge``.
"""
