"""The Live page: its panels, and the stream that each tab has on the server."""
