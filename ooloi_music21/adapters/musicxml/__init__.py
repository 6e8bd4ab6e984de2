"""MusicXML, edited in place in its lxml tree."""
