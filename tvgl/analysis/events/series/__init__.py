"""Changes in one series: a signal, or a measure of them all."""
