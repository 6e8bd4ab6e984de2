"""Translation between formats and plain values. No musical rule lives here."""
