"""`make demo`: real programs on Gatehouse, in throw-away sandboxes."""
