#pragma once

#include <tuple>

#include <l1qp/result.hpp>

namespace l1qp {

/// The bit of `Summary::consulted` that stands for a field of these options.
inline std::size_t place_of(const Options& options, const void* field) {
  return static_cast<std::size_t>(static_cast<const char*>(field) - reinterpret_cast<const char*>(&options));
}

/// The same for a member of Options or of one of its parts.
template <class Part, class Field>
std::size_t place_of(const Options& options, Field Part::*field) {
  const auto parts = std::tie(options, options.penalty, options.two_phase, options.dense, options.sparse, options.scale,
                              options.print, options.files);
  return place_of(options, &(std::get<const Part&>(parts).*field));
}

}  // namespace l1qp
