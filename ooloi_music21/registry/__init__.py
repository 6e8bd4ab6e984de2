"""Plugin hooks, and looking up instruments and tunings by id."""
