"""Write a performance as MIDI tracks, keeping its cents, on 16 channels."""
