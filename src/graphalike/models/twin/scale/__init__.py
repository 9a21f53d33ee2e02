"""Samples of another size: resampled roles, joined replicas, and a covering graph of those."""
