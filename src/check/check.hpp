#pragma once

#include <l1qp/verify.hpp>

#include "model/evaluator.hpp"
#include "model/monitor.hpp"

namespace l1qp::L1QP_PRECISION {

struct CheckSettings {
  Accuracy accuracy;
  std::int64_t max_factor_entries;
  /// Whether H, in the sense of a minimisation, is convex; found out if not known.
  std::optional<bool> is_convex;
};

/// `verify`, for a caller that already has the problem as a Model in the result's mode.
Verdict check_claim(const Model& model, const Result& result, const CheckSettings& settings, const Deadline& deadline);

/// Checks a result of l1qp's own, and withdraws a claim that fails.
void confirm(Result& result, const Problem& problem, const Model& model, std::optional<bool> is_convex,
             const Options& options, Evaluator& evaluator, Monitor& monitor);

}  // namespace l1qp::L1QP_PRECISION
