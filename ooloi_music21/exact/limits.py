"""Limits on exact numbers and scales, far beyond musical use, so that no input hangs a job."""

MAX_BITS = 1 << 17  # of a numerator or denominator that a power or a text produces
MAX_DIGITS = 39_457  # the same limit, in decimal
MAX_EXPONENT_BITS = 4_096
MAX_PRECISION = 1_280  # digits worked out to tell two nearly equal numbers apart
MAX_TERMS = 1_000  # unlike terms in a sum; numbers and signs in a text
MAX_NESTING = 20
MAX_DIVISIONS = 1_000_000_000
MAX_DEGREES = 50_000  # in a Scala file, or in a listing
MAX_FILE_BYTES = 4_000_000
MAX_VALUE_LENGTH = 1_000  # characters of one number in a Scala file
MAX_HERTZ = 100_000
