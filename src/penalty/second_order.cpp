#include "penalty/second_order.hpp"

#include "precond/curvature.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// A term that changes by less than this share of the direction is taken not to change.
constexpr Real unchanged = noise::update;
/// Deciding whether any way off the idle terms curves down is NP-hard, so only so many sets of them are tried.
constexpr int max_trials = 16;

class Examination {
 public:
  Examination(const Model& model, const Terms& terms, const Point& point, const Tolerances& tolerances)
      : model_(model), terms_(terms), point_(point), tolerances_(tolerances) {}

  /// Whether a term that is on a limit can move this way at no first-order cost.
  [[nodiscard]] bool is_free_to_move(int term, Real sign) const {
    const Real u = point_.multipliers()[term];
    if (is_on_limit(terms_.state(term))) {
      return (sign > 0 ? u - terms_.least()[term] : terms_.most()[term] - u) <= tolerances_.dual()[term];
    }
    const State state = terms_.state(term);
    if (state == (sign > 0 ? State::above : State::below)) return true;
    const Side ahead = state == State::below || (state == State::between && sign < 0) ? Side::lower : Side::upper;
    return sign * (terms_.limit(term, ahead) - point_.values()[term]) > tolerances_.primal()[term];
  }

  /// The terms that stop the first step along sign * dx.
  [[nodiscard]] std::vector<int> obstacles(const Vector& dx, Real sign) const {
    const Vector dc = sign * model_.values(dx);
    std::vector<int> found;
    for (int term = 0; term < terms_.size(); ++term) {
      if (std::abs(dc[term]) > unchanged * max_abs(dx) && !is_free_to_move(term, dc[term])) found.push_back(term);
    }
    return found;
  }

 private:
  const Model& model_;
  const Terms& terms_;
  const Point& point_;
  const Tolerances& tolerances_;
};

}  // namespace

SecondOrder test_second_order(const Model& model, const Terms& terms, const Point& point, const Tolerances& tolerances,
                              const Options& options, const Deadline& deadline) {
  const Examination examination(model, terms, point, tolerances);
  const auto search = [&](const Flags& kept) {
    return negative_curvature(model.H, model.A, kept, negative_curvature_share, options.max_factor_entries, deadline);
  };
  Flags kept(terms.size());
  for (int term = 0; term < terms.size(); ++term) {
    kept[term] = static_cast<char>(!examination.is_free_to_move(term, 1) && !examination.is_free_to_move(term, -1));
  }

  // Each trial also keeps the terms that were in the way of the last, until a direction is open or none is left.
  for (int trial = 0;; ++trial) {
    if (trial == max_trials) {
      for (int term = 0; term < terms.size(); ++term) {
        kept[term] = static_cast<char>(!examination.is_free_to_move(term, 1) || !examination.is_free_to_move(term, -1));
      }
    }
    const std::optional<Vector> dx = search(kept);
    if (!dx || trial > max_trials) return {.is_sufficient = trial == 0, .descent = std::nullopt};
    const std::vector<int> ahead = examination.obstacles(*dx, 1);
    const std::vector<int> behind = examination.obstacles(*dx, -1);
    if (ahead.empty() || behind.empty()) return {.is_sufficient = false, .descent = ahead.empty() ? *dx : -*dx};
    for (const int term : ahead.size() <= behind.size() ? ahead : behind) kept[term] = 1;
  }
}

void release_for_curvature(Terms& terms, Point& point, const Vector& dc) {
  const Real threshold = unchanged * max_abs(dc.head(point.x().size()));
  for (int term = 0; term < terms.size(); ++term) {
    if (!terms.is_held(term) && !(terms.is_member(term) && std::abs(dc[term]) > threshold)) continue;
    terms.set_state(term, terms.state_after_move(term, dc[term]));
    point.set_multiplier(term, terms.share(term));
  }
}

}  // namespace l1qp::L1QP_PRECISION
