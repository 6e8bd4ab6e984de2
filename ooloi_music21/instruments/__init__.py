"""The Instrument record, and matching a part's name against a list of instruments."""
