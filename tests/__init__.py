"""The tests. As a package, it outranks one of the same name that a dependency may install."""
