"""Reference cells, and the two families of plane elements built on them."""
