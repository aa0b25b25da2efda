#pragma once

#include <string_view>

#include <l1qp/progress.hpp>
#include <l1qp/result.hpp>

namespace l1qp {

/// Takes the iterations of a solve, and notes on it, for printing.
class Listener {
 public:
  enum class Topic { scales, crash, factorization, diagonals };

  virtual ~Listener() = default;

  [[nodiscard]] virtual bool wants(std::int64_t iteration) const = 0;
  [[nodiscard]] virtual bool wants(Topic topic) const = 0;
  virtual void take(const Iteration& iteration) = 0;
  virtual void take(const SolveStep& step, std::string_view reason) = 0;
  virtual void take(std::string_view label, const Vector& values) = 0;
};

}  // namespace l1qp
