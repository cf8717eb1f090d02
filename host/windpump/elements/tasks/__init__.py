"""The calculator's tasks as Python functions: one module for each element.

A function takes the keys of `[given]` as one checked object and returns a frozen `Result`. Both
hold SI floats, and each name ends in its unit:

>>> from windpump.elements.tasks import column
>>> rod = column.Column(load_n=632, length_m=2.78, diameter_m=0.02, material="1010-hot-rolled")
>>> round(column.check(rod).buckling_load_n)
2076

A bad value raises `ValueError`. Each field's annotation gives its symbol or its formula.
"""
