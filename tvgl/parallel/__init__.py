"""Worker processes, shared memory and Dask, and how long work is watched and stopped."""
