#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <l1qp/types.hpp>

namespace l1qp {

/// A row's limits as MPS gives them: one limit, and the distance to the other.
struct MpsRow {
  /// Some pairs of limits are no double apart, as addition rounds. So a range may have more digits than a double.
  struct Range {
    Real value = 0;
    std::optional<Real> rest{};  ///< What those digits add to the value.

    static Range read(std::string_view text, Real value);
    [[nodiscard]] std::string text() const;
  };

  /// The row whose `limits` are exactly these.
  static MpsRow between(Real lower, Real upper);
  [[nodiscard]] std::pair<Real, Real> limits() const;

  char kind = 'N';
  std::optional<Real> rhs{};
  std::optional<Range> range{};
};

}  // namespace l1qp
