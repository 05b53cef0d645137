"""Pictures of joints and results. Each function draws on the axes that it is given."""
