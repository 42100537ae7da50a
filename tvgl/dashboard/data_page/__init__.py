"""The Data page's parts: uploads, loading a request, and what is shown of it."""
