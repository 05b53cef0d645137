"""A joint's cross-section: its outline, the mesher, and the extrusion along z."""
