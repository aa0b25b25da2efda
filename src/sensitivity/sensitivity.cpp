#include <fmt/core.h>

#include <l1qp/sensitivity.hpp>

#include "model/constraints.hpp"
#include "model/transform.hpp"
#include "sensitivity/piece.hpp"

namespace l1qp {
namespace {

/// Shares of the natural step, between which the piece beyond a kink is sought. A shorter step would be within the
/// solver's tolerances.
constexpr Real longest_probe = digits(3);
constexpr Real shortest_probe = digits(9);
/// Rows that a step moves by less would still pass for dependent, and so hide a jump.
constexpr Real shortest_matrix_probe = digits(6);
constexpr Real probe_factor = 8;

/// Figures that stand in no relation to the problem's.
Vector generic_vector(Eigen::Index size, std::minstd_rand& random) {
  return Vector::NullaryExpr(size, [&] { return random_share(random) - 0.5; });
}

std::string term_text(const Problem& problem, int term) {
  const Constraint constraint = constraint_of(term, Side::lower, problem.columns());
  return (constraint.kind == Constraint::Kind::row ? "row " : "variable ") + name_of(problem, constraint);
}

void require_index(int index, int count, const char* what) {
  if (index < 0 || index >= count) throw InputError(fmt::format("there is no {} {}; there are {}", what, index, count));
}

/// Returns whether a side without a weight gains one in mode qp, where it then counts in full at once.
bool check_direction(const TermDirection& direction, const Piece::Data& data) {
  bool adds_side = false;
  for (int term = 0; term < data.model.terms(); ++term) {
    if (data.limit.lower[term] == data.limit.upper[term] && direction.limit.lower[term] > direction.limit.upper[term]) {
      throw NoDerivative(
          fmt::format("the limits of {} would cross; move both limits of an equation", term_text(data.problem, term)));
    }
    for (const Side side : {Side::lower, Side::upper}) {
      const bool has_no_weight = data.weight[side][term] == 0;
      const bool loses_square =
          data.options.mode != Mode::qp && data.square[side][term] == 0 && direction.square[side][term] < 0;
      if ((has_no_weight && direction.weight[side][term] < 0) || loses_square)
        throw NoDerivative(fmt::format("a weight of {} would turn negative", term_text(data.problem, term)));
      adds_side = adds_side || (has_no_weight && direction.weight[side][term] > 0 && data.options.mode == Mode::qp);
    }
  }
  return adds_side;
}

}  // namespace

SparseMatrix OuterProducts::on(const SparseMatrix& pattern) const {
  if (pattern.size() == 0) return {left.rows(), right.rows()};
  if (pattern.rows() != left.rows() || pattern.cols() != right.rows()) throw InputError("the pattern has another size");
  SparseMatrix entries = pattern;
  entries.makeCompressed();
  Real* value = entries.valuePtr();
  for (int j = 0; j < entries.cols(); ++j) {
    for (Entry entry(entries, j); entry; ++entry) *value++ = left.row(entry.row()).dot(right.row(j));
  }
  return entries;
}

struct Sensitivity::Memory {
  Memory(const Problem& problem, Result given, const Options& options)
      : data(std::make_shared<Piece::Data>(problem, options)), result(std::move(given)), piece(data, result) {}

  SolutionRates written(const Piece& of, const Piece::Rates& rates, const TermDirection& direction) const {
    const Model& model = data->model;
    const Vector u = model.sense * of.multipliers(rates);
    Real slope = model.gradient(piece.x()).dot(rates.x) + direction.g.dot(piece.x());
    if (direction.H.size() > 0) slope += piece.x().dot(direction.H * piece.x()) / 2;
    if (!of.has_own_multipliers()) return {.x = rates.x, .objective = model.sense * slope};
    return {rates.x, u.tail(model.m()), u.head(model.n()), model.sense * slope};
  }

  /// A direction that leaves the piece enters another. A solve a little way along it proposes that one, and the
  /// proposal stands only if its equations give x here too, and the direction leads into it. So the step leaves no
  /// error.
  SolutionRates beyond_kink(const TermDirection& direction) {
    Options options = data->options;
    options.feasibility_tolerance = noise::solve;
    const Real unit = natural_step(direction, data->model, data->weight, data->square, piece.x());
    std::string why = "x jumps along this direction";
    for (Real share = longest_probe; share >= (direction.A.nonZeros() > 0 ? shortest_matrix_probe : shortest_probe);
         share /= probe_factor) {
      try {
        const auto near =
            std::make_shared<Piece::Data>(stepped(data->problem, data->model, direction, share * unit), options);
        Solver solver(near->problem, options);
        solver.warm_start(result);
        std::optional<Piece> next = Piece(near, solver.solve()).moved_to(data);
        if (!next || !next->has_point_of(piece) || !next->holds()) continue;
        const std::optional<Piece::Rates> rates = next->rates(direction);
        if (!rates || !(next->reach(direction, *rates).most > 0)) continue;
        SolutionRates found = written(*next, *rates, direction);
        if (!piece.has_multipliers_of(*next)) found.y = found.z = Vector();
        return found;
      } catch (const InputError& fault) {
        why = std::string("just along this direction, ") + fault.what();
      }
    }
    if (piece.is_best_point() && direction.A.nonZeros() > 0)
      why += ": with this change of A, the rows that conflict no longer depend on one another in the same way";
    throw NoDerivative(why);
  }

  std::string find_kink() {
    const Model& model = data->model;
    if (const std::optional<int> term = piece.find_tie()) {
      const std::string name = term_text(data->problem, *term);
      return piece.region(*term) == State::held
                 ? "the solution is not unique: " + name + " can move at no cost"
                 : "the solution is degenerate: " + name + " is about to change its state";
    }
    std::minstd_rand random;  // NOLINT(cert-msc*): runs must repeat
    TermDirection costs(model);
    costs.g = generic_vector(model.n(), random).cwiseQuotient(model.units().balance.head(model.n()));
    if (!piece.rates(costs)) return "the solution is not unique";
    TermDirection limits(model);
    limits.limit.lower = limits.limit.upper = generic_vector(model.terms(), random).cwiseProduct(model.units().balance);
    return piece.rates(limits) ? "" : "the solution is degenerate: the constraints that bind depend on one another";
  }

  Range reach(const TermDirection& direction) {
    const std::optional<Piece::Rates> rates = piece.rates(direction);
    return rates ? piece.reach(direction, *rates) : Range{0, 0};
  }

  Range limit_range(int term) {
    const Side side = piece.side(term);
    const Real limit = data->limit[side][term];
    if (std::isinf(limit)) return {};
    std::optional<Range> steps = piece.reach_of_idle_limit(term, side);
    if (!steps) {
      TermDirection direction(data->model);
      direction.move_limit(data->limit, term, side, 1);
      steps = reach(direction);
    }
    return {limit + steps->least, limit + steps->most};
  }

  std::shared_ptr<const Piece::Data> data;
  Result result;
  Piece piece;
  std::optional<std::string> kink;
};

Sensitivity::Sensitivity(const Problem& problem, const Result& result, const Options& options) {
  const std::optional<Problem> changed = changed_problem(problem, options);
  validate(changed ? *changed : problem, CrossedBounds::conflict);
  if (result.mode != options.mode) throw InputError("the result is of another mode than the options'");
  memory_ = std::make_unique<Memory>(changed ? *changed : problem, result, options);
}

Sensitivity::Sensitivity(Sensitivity&& other) noexcept = default;
Sensitivity& Sensitivity::operator=(Sensitivity&& other) noexcept = default;
Sensitivity::~Sensitivity() = default;

const Problem& Sensitivity::problem() const { return memory_->data->problem; }
const Result& Sensitivity::result() const { return memory_->result; }

SolutionRates Sensitivity::derivative(const Direction& direction) {
  Piece& piece = memory_->piece;
  const TermDirection along(direction, piece.data().model);
  if (check_direction(along, piece.data())) return memory_->beyond_kink(along);
  const std::optional<Piece::Rates> rates = piece.rates(along);
  return rates && piece.reach(along, *rates).most > 0 ? memory_->written(piece, *rates, along)
                                                      : memory_->beyond_kink(along);
}

Gradient Sensitivity::gradient(const SolutionRates& seed) {
  const Model& model = memory_->data->model;
  const Vector x = by_term(seed.x, {}, model, 0, "x", "").head(model.n());
  const Vector u = model.sense * by_term(seed.z, seed.y, model, 0, "z", "y");
  if (!x.allFinite() || !u.allFinite() || !std::isfinite(seed.objective))
    throw InputError("the slopes of the loss must be finite");
  std::optional<Gradient> found = memory_->piece.gradient(x, u, model.sense * seed.objective);
  if (!found) throw NoDerivative("the multipliers are not unique, and the loss differs between them");
  return std::move(*found);
}

bool Sensitivity::jumps_with_matrix(bool every_place) {
  const Model& model = memory_->data->model;
  if (!memory_->piece.is_best_point()) return false;
  std::minstd_rand random;  // NOLINT(cert-msc*): runs must repeat
  TermDirection direction(model);
  direction.A = every_place ? SparseMatrix(Matrix::Ones(model.m(), model.n()).sparseView()) : model.A;
  const Vector& balance = model.units().balance;
  for (int j = 0; j < model.n(); ++j) {
    for (Entry entry(direction.A, j); entry; ++entry)
      entry.valueRef() = (random_share(random) - 0.5) * balance[model.n() + entry.row()] / balance[j];
  }
  return !memory_->piece.rates(direction);
}

const std::string& Sensitivity::kink() {
  if (!memory_->kink) memory_->kink = memory_->find_kink();
  return *memory_->kink;
}

Range Sensitivity::cost_range(int column) {
  const Model& model = memory_->data->model;
  require_index(column, model.n(), "variable");
  std::optional<Range> steps = memory_->piece.reach_of_held_cost(column);
  if (!steps) {
    TermDirection direction(model);
    direction.g[column] = 1;
    steps = memory_->reach(direction);
  }
  const Real cost = problem().g[column];
  return model.sense > 0 ? Range{cost + steps->least, cost + steps->most}
                         : Range{cost - steps->most, cost - steps->least};
}

Constraint Sensitivity::binding_side(Constraint::Kind kind, int index) const {
  const bool is_row = kind == Constraint::Kind::row;
  require_index(index, is_row ? problem().rows() : problem().columns(), is_row ? "row" : "variable");
  return {kind, index, memory_->piece.side(term_of({kind, index}, problem().columns()))};
}

Range Sensitivity::row_range(int row) {
  return memory_->limit_range(term_of(binding_side(Constraint::Kind::row, row), problem().columns()));
}

Range Sensitivity::bound_range(int column) {
  return memory_->limit_range(binding_side(Constraint::Kind::bound, column).index);
}

// Here and not with the rest of the class, which l1qp::core has without the derivatives.
template <class Scalar>
Sensitivity BasicSolver<Scalar>::sensitivity() requires std::is_same_v<Scalar, Real> {
  return {problem(), solve(), options()};
}
template Sensitivity BasicSolver<Real>::sensitivity();

}  // namespace l1qp
