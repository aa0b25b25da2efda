#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

namespace l1qp {

/// Visits, in order, the indices below `count` that pass a cheap test. The tests of a block are made together, with
/// vector instructions and no branch: where the nonzeros of a vector lie is more than a processor can predict.
template <class Test, class Visit>
void for_each_where(int count, Test test, Visit visit) {
  constexpr int block = 64;
  for (int first = 0; first < count; first += block) {
    std::uint64_t passed = 0;
    const auto size = static_cast<std::uint64_t>(std::min(block, count - first));
    for (std::uint64_t k = 0; k < size; ++k) passed |= static_cast<std::uint64_t>(test(first + k)) << k;
    for (; passed != 0; passed &= passed - 1) visit(first + std::countr_zero(passed));
  }
}

}  // namespace l1qp
