"""Studies: many cases from one case file, on all cores or a cluster, and safe to interrupt."""
