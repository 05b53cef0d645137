"""Joints that are not extrusions: sections swept round a weld, in curved 20-node bricks."""
