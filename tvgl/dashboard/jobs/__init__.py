"""Work that runs in the background while pages wait for it."""
