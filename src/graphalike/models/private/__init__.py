"""`private`: noisy counts from `privacy`, made consistent and wired. Only `model.py` is handed real data."""
