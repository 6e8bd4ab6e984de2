"""Instruments, the plugin hooks that supply them, and recognising a part's name."""
