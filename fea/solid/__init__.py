"""The path for a solid that is a part and its mirror images."""
