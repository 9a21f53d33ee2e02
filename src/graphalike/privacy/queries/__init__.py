"""The counts that are released. Each class has its bounds, and their proof beside its code.

A bound is on the sum of the absolute changes over all cells, between two neighbouring networks:

- **Edge.** One has an edge u-v, or an arc, that the other lacks. Below, d is a degree without it. An arc
  whose reverse is there changes no pair and no degree.
- **Row.** One node's row differs, in any number of columns.

All counts are whole numbers. A fraction comes from a table of whole multiples of 1 / `UNIT`, and the bound is
computed from that same table, so no rounding stands between a proof and its code.
"""
