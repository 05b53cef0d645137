"""Reading a mesh that someone else made: the plate is measured, and nothing is taken on trust."""
