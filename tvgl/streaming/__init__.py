"""Networks and alerts for rows that are still arriving, from the past alone."""
