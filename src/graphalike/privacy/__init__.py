"""Release noisy counts under one budget, with pure differential privacy.

This is the only code of the model `private` that sees the real network. `public.py` settles what counts as
public, `queries/` has each count with the proof of its sensitivity, `accountant.py` adds the noise and keeps
the budget, and `survey.py` says which counts are taken.
"""
