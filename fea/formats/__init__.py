"""Other solvers' files. A module that holds a `Format` adds it to those that are read."""
