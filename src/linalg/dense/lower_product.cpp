#include "linalg/dense/lower_product.hpp"

#include <array>
#include <cstring>

#include "support/parallel.hpp"
#include "support/vector_units.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// A tile of the result takes twelve of the sixteen registers. A packed strip of the left factor stays in the first
/// cache, and a packed block of the right one in the second.
constexpr std::ptrdiff_t tile_rows = 3 * lanes;
constexpr std::ptrdiff_t tile_columns = 4;
constexpr std::ptrdiff_t block_depth = 192;
constexpr int block_columns = 192;

/// Copies `count` rows, so that those of each column follow the last column's, and pads them to `height`.
template <std::ptrdiff_t height>
void pack(const Real* from, Eigen::Index stride, std::ptrdiff_t count, std::ptrdiff_t depth, Real* into) {
  if (count >= height) {
    for (std::ptrdiff_t k = 0; k < depth; ++k) std::memcpy(into + k * height, from + k * stride, height * sizeof(Real));
    return;
  }
  for (std::ptrdiff_t k = 0; k < depth; ++k) {
    for (std::ptrdiff_t i = 0; i < height; ++i) into[k * height + i] = i < count ? from[k * stride + i] : 0;
  }
}

/// Where a tile goes. `below` is its first row less its first column.
struct TilePlace {
  Real* corner;
  Eigen::Index stride;
  std::ptrdiff_t rows;
  std::ptrdiff_t columns;
  std::ptrdiff_t below;
};

inline void subtract_tile(const Real* left, const Real* right, std::ptrdiff_t depth, const TilePlace& place) {
  std::array<Lanes, 3 * tile_columns> sums{};
  for (std::ptrdiff_t k = 0; k < depth; ++k, left += tile_rows, right += tile_columns) {
#pragma GCC unroll 12
    for (std::ptrdiff_t part = 0; part < 3 * tile_columns; ++part) {
      Lanes entries;
      std::memcpy(&entries, left + part % 3 * lanes, sizeof entries);
      sums[part] += entries * right[part / 3];
    }
  }
  const bool is_whole = place.rows >= tile_rows && place.columns >= tile_columns && place.below >= tile_columns - 1;
  std::array<Real, tile_rows * tile_columns> tile;  // NOLINT(*-member-init): filled before it is read
#pragma GCC unroll 12
  for (std::ptrdiff_t part = 0; part < 3 * tile_columns; ++part) {
    Lanes entries = sums[part];
    Real* target = tile.data() + part * lanes;
    if (is_whole) {
      target = place.corner + part / 3 * place.stride + part % 3 * lanes;
      std::memcpy(&entries, target, sizeof entries);
      entries -= sums[part];
    }
    std::memcpy(target, &entries, sizeof entries);
  }
  for (std::ptrdiff_t j = 0; !is_whole && j < std::min(place.columns, tile_columns); ++j) {
    for (std::ptrdiff_t i = std::max<std::ptrdiff_t>(j - place.below, 0); i < std::min(place.rows, tile_rows); ++i)
      place.corner[j * place.stride + i] -= tile[j * tile_rows + i];
  }
}

}  // namespace

void subtract_lower_product(const Eigen::Ref<const Matrix>& left, const Real* weights,
                            const Eigen::Ref<const Matrix>& right, Eigen::Ref<Matrix> into, int threads) {
  constexpr double least_shared_work = 2e6;
  if (left.cols() == 0) return;
  const Eigen::Index rows = into.rows();
  const auto columns = static_cast<int>(into.cols());
  if (static_cast<double>(into.size() * left.cols()) < least_shared_work) threads = 1;
  const int grain = threads > 1 ? std::clamp(columns / (4 * threads) / 12 * 12, 24, block_columns) : block_columns;

  for_each_stretch(threads, columns, grain, [&](int first, int end) {
    thread_local std::vector<Real> block;  // a small factorization would spend much of its time on allocating it
    block.resize(
        std::max<std::size_t>(block.size(), std::min(left.cols(), block_depth) * (end - first + tile_columns)));
    Real* const blocks = block.data();
    run_vectorized([&] {
      alignas(Lanes) std::array<Real, tile_rows * block_depth> strip;  // NOLINT(*-member-init)
      for (Eigen::Index from = 0; from < left.cols(); from += block_depth) {
        const std::ptrdiff_t depth = std::min(left.cols() - from, block_depth);
        for (std::ptrdiff_t j = first; j < end; j += tile_columns) {
          Real* const packed = blocks + (j - first) * depth;
          pack<tile_columns>(right.col(from).data() + j, right.outerStride(), end - j, depth, packed);
          for (std::ptrdiff_t k = 0; weights != nullptr && k < depth; ++k) {
            for (std::ptrdiff_t c = 0; c < tile_columns; ++c) packed[k * tile_columns + c] *= weights[from + k];
          }
        }
        for (std::ptrdiff_t i = first; i < rows; i += tile_rows) {
          pack<tile_rows>(left.col(from).data() + i, left.outerStride(), rows - i, depth, strip.data());
          for (std::ptrdiff_t j = first; j < std::min<std::ptrdiff_t>(end, i + tile_rows); j += tile_columns) {
            subtract_tile(strip.data(), blocks + (j - first) * depth, depth,
                          {&into.coeffRef(i, j), into.outerStride(), rows - i, end - j, i - j});
          }
        }
      }
    });
  });
}

}  // namespace l1qp::L1QP_PRECISION
