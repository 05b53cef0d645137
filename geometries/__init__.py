"""From dimensions to a mesh with named faces and weld lines. It knows no elasticity."""
