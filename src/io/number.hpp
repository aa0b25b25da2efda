#pragma once

#include <optional>
#include <string_view>

#include <l1qp/types.hpp>

namespace l1qp {

/// A number as C or Fortran writes it (`+1.5e3`, `1.5D3`, `-inf`), whatever the locale. One too large is infinite and
/// one too small is zero. Nothing for any other text, or for a NaN.
std::optional<Real> parse_number(std::string_view text);

}  // namespace l1qp
