#pragma once

#include "model/monitor.hpp"

namespace l1qp::L1QP_PRECISION {

/// Some of a model's rows, with their variables or with all. It is a relaxation, so its certificates are the whole's.
class Submodel {
 public:
  enum class Variables { all, of_the_rows };

  /// The whole must outlive it. With only the rows' variables, it must have no objective.
  Submodel(const Model& whole, const Flags& has_row, Variables variables);

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] Iterate reduce(const Iterate& iterate) const;
  /// The other variables are at the origin, and the other terms have no multipliers.
  [[nodiscard]] Iterate extend(const Iterate& part) const;
  [[nodiscard]] Constraint extend(const Constraint& part) const;

 private:
  const Model& whole_;
  std::vector<int> columns_;
  std::vector<int> terms_;
  Model model_;
};

/// While it lasts, an engine that runs on the submodel reports in the terms of the whole.
class ReportsOfSubmodel final : public Postsolve {
 public:
  ReportsOfSubmodel(const Submodel& part, Monitor& monitor)
      : part_(part), monitor_(monitor), outer_(monitor.push_postsolve(this)) {}
  ReportsOfSubmodel(const ReportsOfSubmodel&) = delete;
  ReportsOfSubmodel& operator=(const ReportsOfSubmodel&) = delete;
  ~ReportsOfSubmodel() override { monitor_.pop_postsolve(outer_); }

  [[nodiscard]] Iterate restore(Iterate part) const override { return outer_.restore(part_.extend(part)); }
  [[nodiscard]] Constraint restore(Constraint part) const override { return outer_.restore(part_.extend(part)); }

 private:
  const Submodel& part_;
  Monitor& monitor_;
  WayBack outer_;
};

}  // namespace l1qp::L1QP_PRECISION
