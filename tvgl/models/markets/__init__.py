"""Returns as volatility, common factors and residuals."""
