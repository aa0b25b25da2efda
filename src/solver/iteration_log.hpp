#pragma once

#include <l1qp/result.hpp>

namespace l1qp {

/// Prints the iterations of one solve, as the print options ask.
class IterationLog {
 public:
  explicit IterationLog(PrintOptions options) : options_(std::move(options)) {}

  void operator()(const Iteration& iteration);
  void conclude(const Summary& summary) const;

 private:
  void print(std::string_view line) const;
  void print_vector(std::string_view name, const Vector& values) const;

  PrintOptions options_;
  bool has_header_ = false;
  Progress last_;
};

}  // namespace l1qp
