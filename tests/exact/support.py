"""Seeded damage to a text, for the readers' mutation tests."""


def mutate(text, rng, pieces):
    """Delete, repeat, insert or overwrite a few short stretches."""
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(text) + 1)
        end = start + rng.choice([0, 1, 1, 2, 6])
        stretch = text[start:end]
        change = rng.choice([stretch[:0], stretch * rng.choice([2, 40]), *rng.sample(pieces, 2)])
        text = text[:start] + change + text[end:]
    return text
