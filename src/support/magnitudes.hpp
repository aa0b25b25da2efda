#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "support/numeric.hpp"

namespace l1qp::L1QP_PRECISION {

/// As std::ilogb, without the call.
inline int exponent_of(double value) {
  constexpr int fraction_bits = std::numeric_limits<double>::digits - 1;
  return static_cast<int>(std::bit_cast<std::uint64_t>(std::abs(value)) >> fraction_bits) -
         (std::numeric_limits<double>::max_exponent - 1);
}

/// The bits of a nonzero figure, from its first to the last that is set.
inline int significant_bits(double value) {
  constexpr int all = std::numeric_limits<double>::digits;
  return all - std::countr_zero(std::bit_cast<std::uint64_t>(value) | (std::uint64_t{1} << (all - 1)));
}

/// Whether a figure is exact, and not the rounding of another. Whole numbers are, also in a unit that is a power of
/// two. A figure that fills a float's 24 bits or a double's 53, but for a byte that may be zero by chance, is not.
inline bool is_exact_figure(double value) {
  const int bits = significant_bits(value);
  return bits <= 16 || (bits > 24 && bits <= 45) || (std::abs(value) < 0x1p53 && value == std::trunc(value));
}

/// The place of a nonzero figure's last bit. Among whole numbers it finds their unit, wherever their origin is.
inline Real last_place(Real value) { return std::ldexp(Real(1), exponent_of(value) + 1 - significant_bits(value)); }

/// Statistics of the sizes of some figures, to a factor of two. It ignores zeros, and allocates nothing.
class Magnitudes {
 public:
  void add(Real value) {
    if (value == 0 || !std::isfinite(value)) return;
    ++counts_[std::clamp(exponent_of(value), -reach, reach) + reach];
    ++total_;
  }
  [[nodiscard]] bool empty() const { return total_ == 0; }

  /// The size that this share of the figures does not exceed; zero if there are none.
  [[nodiscard]] Real quantile(double share) const {
    int below = 0;
    for (int k = 0; k < length(counts_) && total_ > 0; ++k) {
      below += counts_[k];
      if (below >= share * total_ && below > 0) return std::ldexp(Real(1), k - reach);
    }
    return 0;
  }

  /// The geometric mean of those that are not below this share of the upper quartile; zero if there are none.
  [[nodiscard]] Real mean_above(Real share) const {
    if (total_ == 0) return 0;
    double sum = 0;
    double count = 0;
    for (int k = std::max(exponent_of(share * quantile(0.75)) + reach, 0); k < length(counts_); ++k) {
      sum += static_cast<double>(counts_[k]) * (k - reach);
      count += counts_[k];
    }
    return static_cast<Real>(std::exp2(sum / count));
  }

 private:
  static constexpr int reach = is_single ? 100 : 255;

  std::array<int, 2 * reach + 1> counts_{};
  int total_ = 0;
};

}  // namespace l1qp::L1QP_PRECISION
