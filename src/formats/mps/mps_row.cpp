#include "formats/mps/mps_row.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "formats/number.hpp"
#include "support/numeric.hpp"
#include "support/text.hpp"

namespace l1qp {

namespace {

// Two finite limits can be nearly this far apart.
constexpr Real widest_range = 2e19;

/// A range with fewer digits is only a double that was printed generously.
constexpr int full_digits = 21;
constexpr std::int64_t tail_modulus = 1'000'000'000;

/// The first digits of a number without a sign, and the power of ten of the first.
struct Digits {
  explicit Digits(std::string_view text) {
    const std::size_t mark = std::min(text.find_first_of("eEdD"), text.size());
    const std::string_view significand = text.substr(0, mark);
    const auto whole = std::ranges::count_if(significand.substr(0, significand.find('.')), is_digit);
    power = static_cast<int>(whole - 1 +
                             static_cast<std::int64_t>(std::clamp(
                                 parse_number(text.substr(std::min(mark + 1, text.size()))).value_or(0), -1e6, 1e6)));
    for (const char character : significand) {
      if (digits.empty() && character == '0') {
        --power;
      } else if (is_digit(character)) {
        digits += character;
      }
    }
  }

  /// The nine digits that end at this power of ten.
  [[nodiscard]] std::int64_t tail(int last_power) const {
    std::int64_t value = 0;
    for (int at = power - last_power - 8; at <= power - last_power; ++at)
      value = 10 * value + (at >= 0 && at < length(digits) ? digits[at] - '0' : 0);
    return value;
  }

  std::string digits;
  int power = 0;
};

Digits digits_of(Real value) { return Digits(fmt::format("{:.{}e}", value, full_digits - 1)); }

/// The rounding error of a + b, exactly.
Real sum_error(Real a, Real b) {
  const Real sum = a + b;
  const Real part = sum - a;
  return (a - (sum - part)) + (b - part);
}

}  // namespace

/// The text and the double that is nearest to it differ only in their last digits.
MpsRow::Range MpsRow::Range::read(std::string_view text, Real value) {
  if (text.size() < full_digits || !std::isnormal(value)) return {value};
  const Digits given(text);
  if (length(given.digits) < full_digits) return {value};
  const int last_power = given.power - full_digits + 1;
  const std::int64_t difference =
      (given.tail(last_power) - digits_of(std::abs(value)).tail(last_power) + tail_modulus * 3 / 2) % tail_modulus -
      tail_modulus / 2;
  return {value, static_cast<Real>(difference) * std::pow(10.0, last_power)};
}

std::string MpsRow::Range::text() const {
  if (!rest) return fmt::format("{}", value);
  Digits sum = digits_of(value);
  const int last_power = sum.power - full_digits + 1;
  sum.digits.insert(0, 1, '0');
  std::int64_t carry = std::llround(*rest / std::pow(10.0, last_power));
  for (auto digit = sum.digits.rbegin(); carry != 0 && digit != sum.digits.rend(); ++digit) {
    carry += *digit - '0';
    const std::int64_t own = (carry % 10 + 10) % 10;
    *digit = static_cast<char>('0' + own);
    carry = (carry - own) / 10;
  }
  return fmt::format("{}.{}0e{}", sum.digits[0], sum.digits.substr(1), sum.power + 1);
}

MpsRow MpsRow::between(Real lower, Real upper) {
  if (lower == upper) return {'E', lower};
  if (lower == -infinity) return upper == infinity ? MpsRow{'N'} : MpsRow{'L', upper};
  if (upper == infinity) return {'G', lower};
  // The limit that is smaller in size would drown in the addition, so it is the one that is written.
  MpsRow row = std::abs(lower) <= std::abs(upper) ? MpsRow{'G', lower} : MpsRow{'L', upper};
  row.range = {upper - lower};
  if (row.limits() != std::pair(lower, upper)) row.range->rest = sum_error(upper, -lower);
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
    const Real step = sign * std::abs(range->value);
    other = given + step;
    if (range->rest && std::isfinite(other)) other += sum_error(given, step) + sign * *range->rest;
  }
  return is_lower ? std::pair(given, other) : std::pair(other, given);
}

}  // namespace l1qp
