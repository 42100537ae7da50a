"""Regimes and the present, as the dashboard, the report and a notebook show them."""
