"""The time to read problem files, beside HiGHS's: the best of five, in turn. Usage: reading.py FILE..."""

import sys
from time import perf_counter

import highspy

import l1qp


def read_with_highs(file):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(file) != highspy.HighsStatus.kError


def seconds(read, file):
    start = perf_counter()
    read(file)
    return perf_counter() - start


for file in sys.argv[1:]:
    ours, theirs = map(
        min, zip(*((seconds(l1qp.read, file), seconds(read_with_highs, file)) for _ in range(5)), strict=True)
    )
    print(f"{file}: l1qp {ours:.3f} s, HiGHS {theirs:.3f} s, ratio {ours / theirs:.2f}")
