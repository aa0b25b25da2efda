#pragma once

#include "solver/preprocessed.hpp"

namespace l1qp::L1QP_PRECISION {

/// Preprocess, stages and restore: all that lies between a Model and a finding about it, in its own units. Between
/// calls the model's vectors may change, but not its H or A.
class Search {
 public:
  /// `model` must outlive this.
  Search(const Model& model, bool is_convex) : model_(model), is_convex_(is_convex) {}

  [[nodiscard]] bool is_convex() const { return is_convex_; }
  Finding find(WarmStart warm, const Options& options, Monitor& monitor);

 private:
  [[nodiscard]] bool has_moved_fixed_variable(const std::optional<Iterate>& iterate) const;
  WarmStart preprocess(const WarmStart& warm, bool keep_fixed, const Options& options, Monitor& monitor);

  const Model& model_;
  bool is_convex_;
  std::optional<Preprocessed> preprocessed_;
};

}  // namespace l1qp::L1QP_PRECISION
