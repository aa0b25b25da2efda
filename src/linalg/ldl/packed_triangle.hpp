#pragma once

#include <memory>
#include <vector>

#include "support/numeric.hpp"
#include "support/parallel.hpp"

namespace l1qp::L1QP_PRECISION {

/// Leaves new items as it finds them, where std::allocator would spend a pass on zeros.
template <class Item>
struct Uninitialised : std::allocator<Item> {
  template <class Other>
  struct rebind {  // NOLINT(readability-identifier-naming)
    using other = Uninitialised<Other>;
  };
  void construct(Item* /*place*/) {}
  void construct(Item* place, Item value) { *place = value; }
};
using Buffer = std::vector<Real, Uninitialised<Real>>;

/// Where column j starts, if columns are packed one after another, the first with `size` entries and each with one
/// fewer than the last.
inline std::size_t packed_start(std::size_t j, std::size_t size) { return j * (2 * size + 1 - j) / 2; }

/// Calls work(j) on each of the first `width` columns of a dense matrix with `size` rows, in threads if that pays.
template <class Work>
void for_each_column(int threads, int width, int size, Work work) {
  constexpr int least_shared_size = 400;
  constexpr int columns_in_a_task = 32;
  for_each_stretch(size >= least_shared_size ? threads : 1, width, columns_in_a_task, [&](int first, int end) {
    for (int j = first; j < end; ++j) work(j);
  });
}

/// Appends the first `width` columns of a lower triangle of order `size`, whose columns lie `stride` apart.
inline void append_packed(const Real* corner, std::size_t stride, int size, int width, int threads, Buffer& packed) {
  const std::size_t start = packed.size();
  packed.resize(start + packed_start(width, size));
  for_each_column(threads, width, size, [&](int j) {
    std::copy_n(corner + j * (stride + 1), size - j, packed.data() + start + packed_start(j, size));
  });
}

}  // namespace l1qp::L1QP_PRECISION
