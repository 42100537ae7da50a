"""Rows from a text table that is still being written.

lines (`tail`) → rows (`feed` and `feed_clock`, through the reader) → in order (`time_order`)
"""
