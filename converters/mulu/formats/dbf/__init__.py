"""dBase, FoxPro and Clipper tables."""
