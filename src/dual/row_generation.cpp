#include "dual/row_generation.hpp"

#include <numeric>

#include "dual/dense_dual.hpp"
#include "linalg/products.hpp"
#include "model/accuracy.hpp"
#include "model/constraints.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// A model's variables with some of its rows. While it lasts, the monitor's reports go through it.
class Relaxation final : public Postsolve {
 public:
  Relaxation(const Model& whole, const Flags& has_row, Monitor& monitor)
      : whole_(whole), terms_(whole.n()), monitor_(monitor), outer_(monitor.postsolve()) {
    std::iota(terms_.begin(), terms_.end(), 0);
    const std::vector<int> columns = terms_;
    std::vector<int> new_row(whole.m(), -1);
    for (int i = 0; i < whole.m(); ++i) {
      if (has_row[i] == 0) continue;
      new_row[i] = length(terms_) - whole.n();
      terms_.push_back(whole.n() + i);
    }
    submatrix(whole.A, columns, new_row.data(), length(terms_) - whole.n()).swap(model_.A);
    model_.H = whole.H;
    model_.g = whole.g;
    model_.f = whole.f;
    model_.sense = whole.sense;
    model_.scale = pick(whole.scale, terms_);
    for (const auto part : {&Model::limit, &Model::weight, &Model::measure})
      model_.*part = {pick((whole.*part).lower, terms_), pick((whole.*part).upper, terms_)};
    monitor.begin_phase(this);
  }
  Relaxation(const Relaxation&) = delete;
  Relaxation& operator=(const Relaxation&) = delete;
  ~Relaxation() override { monitor_.begin_phase(outer_); }

  [[nodiscard]] const Model& model() const { return model_; }

  [[nodiscard]] Iterate reduce(const Iterate& iterate) const {
    Iterate part{iterate.x, pick(iterate.u, terms_), {}};
    for (const int term : terms_) part.states.push_back(iterate.states[term]);
    return part;
  }
  [[nodiscard]] Iterate extend(const Iterate& part) const {
    Iterate iterate{part.x, place(part.u, terms_, Vector::Zero(whole_.terms())),
                    std::vector(whole_.terms(), State::between)};
    for (int k = 0; k < length(part.states); ++k) iterate.states[terms_[k]] = part.states[k];
    return iterate;
  }
  [[nodiscard]] Iterate restore(Iterate part) const override {
    return outer_ != nullptr ? outer_->restore(extend(part)) : extend(part);
  }
  [[nodiscard]] Constraint restore(Constraint part) const override {
    const Constraint constraint = constraint_of(terms_[term_of(part, whole_.n())], part.side, whole_.n());
    return outer_ != nullptr ? outer_->restore(constraint) : constraint;
  }

 private:
  const Model& whole_;
  std::vector<int> terms_;
  Model model_;
  Monitor& monitor_;
  const Postsolve* outer_;
};

/// Adds the worst row of each of `count` stretches, since neighbouring rows tend to say the same. Returns how many.
int add_violated_rows(const Model& model, const Vector& x, const Vector& sizes, Real tolerance, int count,
                      Flags& has_row) {
  const Vector excess = model.excess(model.values(x));
  const Real rounding = noise::solve * max_abs(x);
  const int stretch = std::max(model.m() / count, 1);
  int added = 0;
  for (int first = 0; first < model.m(); first += stretch) {
    std::pair<Real, int> worst{0, -1};
    for (int i = first; i < std::min(first + stretch, model.m()); ++i) {
      const Real miss = std::abs(excess[model.n() + i]);
      const Real size = sizes[model.n() + i];
      if (has_row[i] == 0 && miss > std::min(tolerance, rounding * size)) worst = std::max(worst, {miss / size, i});
    }
    if (worst.second < 0) continue;
    has_row[worst.second] = 1;
    ++added;
  }
  return added;
}

}  // namespace

std::optional<Outcome> solve_by_row_generation(const Model& model, const std::optional<Iterate>& warm,
                                               const Options& options, Monitor& monitor) {
  const int most_rows = 512 + 12 * model.n();
  const Vector sizes = model.term_sizes();
  Flags has_row(model.m());
  for (int i = 0; i < model.m(); ++i)
    has_row[i] =
        static_cast<char>(warm ? warm->states[model.n() + i] != State::between : model.is_equality(model.n() + i));
  std::optional<Iterate> last = warm;
  Outcome outcome;
  for (bool goes_on = true; goes_on;) {
    if (std::ranges::count(has_row, 1) > most_rows) return std::nullopt;
    const Relaxation relaxation(model, has_row, monitor);
    DenseDual method(relaxation.model());
    if (!method.is_usable()) return std::nullopt;
    bool is_solved = false;
    const bool has_ended = runs_to_end(outcome, [&] {
      is_solved = method.solve(last ? std::optional(relaxation.reduce(*last)) : std::nullopt, options, monitor);
    });
    if (!has_ended) {
      outcome.iterate = relaxation.extend(method.current_iterate());
      return outcome;
    }
    if (Evaluation at_x; !is_solved || !method.refine(at_x, options, monitor)) return std::nullopt;
    last = relaxation.extend(method.iterate());
    goes_on = add_violated_rows(model, last->x, sizes, working_tolerance(options), 32 + 3 * model.n(), has_row) > 0;
  }
  outcome.iterate = std::move(*last);
  runs_to_end(outcome, [&] {
    monitor.note_feasible(model, outcome.iterate.x);
    outcome.termination = Termination::minimizer;
  });
  return outcome;
}

}  // namespace l1qp::L1QP_PRECISION
