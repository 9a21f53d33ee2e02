"""Is a statistic of a network surprising under a null model?"""
