"""Arrays in, arrays out: the penalties, ADMM, its certificate and its workers."""
