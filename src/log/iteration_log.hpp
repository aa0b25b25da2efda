#pragma once

#include <l1qp/result.hpp>

#include "model/listener.hpp"

namespace l1qp {

/// Prints the iterations of one solve, as the print options ask and as the method's manual lays them out.
class IterationLog final : public Listener {
 public:
  IterationLog(const PrintOptions& options, Method method, int variables);

  [[nodiscard]] bool is_on() const { return level_ > 0; }
  [[nodiscard]] bool wants(std::int64_t iteration) const override;
  [[nodiscard]] bool wants(Topic topic) const override;
  [[nodiscard]] bool wants_solution() const;

  void take(const Iteration& iteration) override;
  void take(const SolveStep& step, std::string_view reason) override;
  void take(std::string_view label, const Vector& values) override;
  /// Each line of the text goes to `write`.
  void print(std::string_view text) const;
  void conclude(const Summary& summary) const;

 private:
  void summarize(std::string_view text) const;
  void print_estimate(const Iteration& iteration);

  const PrintOptions& options_;
  Method method_;
  int variables_;
  int level_;
  bool has_header_ = false;
  bool has_summary_header_ = false;
  Progress last_;
};

}  // namespace l1qp
