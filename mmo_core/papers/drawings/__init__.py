"""The pictures that only one paper's lesson needs, a module per paper."""
