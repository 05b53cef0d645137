"""The fast path for a cross-section, plane or swept along z."""
