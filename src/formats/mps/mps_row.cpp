#include "formats/mps/mps_row.hpp"

#include <algorithm>
#include <charconv>

#include <fmt/core.h>

#include "formats/number.hpp"
#include "support/text.hpp"

namespace l1qp {

// Two finite limits can be nearly this far apart.
constexpr Real widest_range = 2e19;

MpsRow::Range MpsRow::Range::read(std::string_view text, Real value) {
  const std::string_view significand = text.substr(0, text.find_first_of("eE"));
  if (std::ranges::count_if(significand, is_digit) < std::numeric_limits<long double>::max_digits10) return {value};
  long double in_full = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), in_full);
  return {value, error == std::errc() && stop == text.data() + text.size() ? std::optional(in_full) : std::nullopt};
}

std::string MpsRow::Range::text() const {
  return in_full ? fmt::format("{:.{}e}", *in_full, std::numeric_limits<long double>::max_digits10 - 1)
                 : fmt::format("{}", value);
}

MpsRow MpsRow::between(Real lower, Real upper) {
  if (lower == upper) return {'E', lower};
  if (lower == -infinity) return upper == infinity ? MpsRow{'N'} : MpsRow{'L', upper};
  if (upper == infinity) return {'G', lower};
  // The limit that is smaller in size would drown in the addition, so it is the one that is written.
  MpsRow row = std::abs(lower) <= std::abs(upper) ? MpsRow{'G', lower} : MpsRow{'L', upper};
  row.range = {upper - lower};
  if (row.limits() != std::pair(lower, upper)) row.range->in_full = static_cast<long double>(upper) - lower;
  return row;
}

std::pair<Real, Real> MpsRow::limits() const {
  if (kind == 'N') return {-infinity, infinity};
  const Real given = rounded_to_infinity(rhs.value_or(0));
  if (!range && kind == 'E') return {given, given};
  const bool is_lower = kind == 'G' || (kind == 'E' && range->value >= 0);
  const Real sign = is_lower ? 1 : -1;
  Real other = sign * infinity;
  if (range && std::abs(range->value) < widest_range) {
    other = range->in_full ? static_cast<Real>(given + sign * std::abs(*range->in_full))
                           : given + sign * std::abs(range->value);
  }
  return is_lower ? std::pair(given, other) : std::pair(other, given);
}

}  // namespace l1qp
