#pragma once

#include <cmath>
#include <optional>
#include <string_view>

#include <l1qp/types.hpp>

namespace l1qp {

/// A number as C or Fortran writes it (`+1.5e3`, `1.5D3`, `-inf`), whatever the locale. One too large is infinite and
/// one too small is zero. Nothing for any other text, or for a NaN.
std::optional<Real> parse_number(std::string_view text);

/// The same, but throws ParseError.
Real read_number(std::string_view text, int line);

/// A limit of 1e19 or more in size is infinite.
Real rounded_to_infinity(Real limit);

/// Whether a number that defaults to zero must be kept, as -0 must.
inline bool differs_from_zero(Real value) { return value != 0 || std::signbit(value); }

/// For a format that lists an entry of H together with its mirror. Throws InputError if that overflows.
Real doubled(Real entry);

}  // namespace l1qp
