"""Simulated annealing by double edge swaps: the schedule, its rounds, and the loop inside a round."""
