#pragma once

#include <cstdint>
#include <string>

#include <l1qp/types.hpp>

namespace l1qp {

/// Throws InputError if a problem has so many variables and rows, or entries in H and A, that a sum of a few such
/// counts could overflow an int.
inline void check_size_limits(std::int64_t terms, std::int64_t entries = 0) {
  constexpr std::int64_t most_terms = 100'000'000;
  constexpr std::int64_t most_entries = 400'000'000;
  const auto check = [](std::int64_t count, std::int64_t most, const char* things) {
    if (count <= most) return;
    throw InputError(std::to_string(count) + things + " are too many: l1qp takes " + std::to_string(most) + " at most");
  };
  check(terms, most_terms, " variables and rows");
  check(entries, most_entries, " entries in H and A");
}

}  // namespace l1qp
