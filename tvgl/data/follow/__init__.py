"""Rows from a text table that is still being written.

bytes (`tail`) → cells (`layout`) → times (`clock`) → rows (`feed`)
"""
