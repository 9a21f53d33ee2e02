"""Defaults that the command line shows in its help, before it loads the library."""

DEFAULT_MODEL = "twin"
DEFAULT_FIT_SEED = 0
