#include "formats/number.hpp"

#include <string>

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include "formats/warnings.hpp"
#include "support/numeric.hpp"

namespace l1qp {

std::optional<Real> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  const char* const end = text.data() + text.size();
  Real value = 0;
  const auto [stop, error] = fast_float::from_chars(text.data(), end, value);
  if (error == std::errc::invalid_argument || std::isnan(value)) return std::nullopt;
  if (stop != end) {
    if (*stop != 'D' && *stop != 'd') return std::nullopt;
    std::string with_e(text);
    with_e[stop - text.data()] = 'e';
    return parse_number(with_e);
  }
  if (error != std::errc::result_out_of_range) return value;
  const bool is_tiny = text.find('-', 1) != std::string_view::npos;
  return is_tiny ? 0 : text.starts_with('-') ? -infinity : infinity;
}

Real read_number(std::string_view text, int line) {
  if (const std::optional<Real> value = parse_number(text)) return *value;
  const bool has_comma = text.find(',') != std::string_view::npos;
  throw ParseError(
      line, fmt::format("\"{:.40}\" is not a number{}", text, has_comma ? "; use a decimal point, and no comma" : ""));
}

Real rounded_to_infinity(Real limit) { return std::abs(limit) >= infinite_limit ? limit * infinity : limit; }

Real doubled(Real entry) {
  if (std::isinf(2 * entry)) throw InputError(fmt::format("the entry {} of H is too large for this format", entry));
  return 2 * entry;
}

}  // namespace l1qp
