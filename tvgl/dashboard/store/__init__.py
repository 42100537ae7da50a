"""What an app keeps: data sets on disk, and results in memory."""
