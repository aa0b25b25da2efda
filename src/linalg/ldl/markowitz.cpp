#include "linalg/ldl/markowitz.hpp"

#include "linalg/ldl/active_submatrix.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

using Neighbour = ActiveSubmatrix::Neighbour;

/// Beyond this many updates a pivot is cheaper in a front. Fronts store the zeros of a structured 2-by-2 pivot, so
/// such a pivot is worth taking here for longer.
constexpr double costly_pivot = 120;
constexpr double costly_structured_pivot = 600;
/// Fronts delay a variable without curvature until a row can take it. Too many that no row will take make them huge.
constexpr int most_unmatched_variables = 500;
constexpr int candidates_per_search = 4;
/// A pivot that updates nothing cannot spread an error, so its test only has to reveal the rank.
constexpr Real max_growth_without_update = 1e4;
/// The price of a diagonal pivot that fails the threshold test, at most. One of the right sign is a step of the normal
/// equations: less accurate, but better than spreading a dense row over the whole matrix.
constexpr double max_instability_price = 1e5;

/// The nodes by degree, in doubly linked lists. A node without an acceptable pivot stays out until its column changes.
class DegreeLists {
 public:
  static constexpr int top_degree = 127;

  explicit DegreeLists(int size) : next_(size + top_degree + 1), previous_(next_.size()), size_(size) {
    for (int k = 0; k < length(next_); ++k) next_[k] = previous_[k] = k;
  }
  void erase(int node) {
    next_[previous_[node]] = next_[node];
    previous_[next_[node]] = previous_[node];
    next_[node] = previous_[node] = node;
  }
  void file(int node, int degree) {
    erase(node);
    const int head = size_ + std::min(degree, top_degree);
    next_[node] = next_[head];
    previous_[node] = head;
    previous_[next_[head]] = node;
    next_[head] = node;
  }
  [[nodiscard]] int first(int degree) const { return next_[size_ + degree]; }
  [[nodiscard]] int next(int node) const { return next_[node]; }
  [[nodiscard]] bool is_node(int link) const { return link < size_; }

 private:
  std::vector<int> next_;
  std::vector<int> previous_;
  int size_;
};

struct Choice {
  int node = -1;
  int partner = -1;
  PivotPair pivot{};  // only `a`, without a partner; zero for a null node
  double cost = std::numeric_limits<double>::infinity();
};

class Markowitz {
 public:
  Markowitz(const SparseMatrix& lower, PivotTest& test, LdlPart& factors)
      : matrix_(lower), lists_(matrix_.size()), test_(test), factors_(factors), merged_(Vector::Zero(matrix_.size())) {
    for (int node = matrix_.size() - 1; node >= 0; --node) lists_.file(node, matrix_.degree(node));
    factors_.count_work(20.0 * static_cast<double>(lower.nonZeros()));
  }

  Remainder run(const Deadline& deadline) {
    constexpr int pivots_between_polls = 256;
    for (int count = 0;; ++count) {
      const Choice choice = search();
      if (choice.node < 0 || should_leave_to_fronts(choice)) return remainder();
      if (count % pivots_between_polls == 0 || choice.cost > costly_structured_pivot) deadline.poll();
      if (choice.partner >= 0) {
        eliminate_pair(choice);
      } else {
        eliminate_single(choice.node, choice.pivot.a);
      }
      factors_.count_work(60 + 10 * std::min(choice.cost, costly_structured_pivot));
    }
  }

 private:
  Real diagonal(int node) { return test_.significant(node, matrix_.diagonal(node), test_.magnitude(node)); }

  Choice search() {
    Choice best;
    int examined = 0;
    for (int degree = 0; degree <= DegreeLists::top_degree; ++degree) {
      for (int node = lists_.first(degree); lists_.is_node(node);) {
        const Choice choice = best_pivot_of(std::exchange(node, lists_.next(node)));
        if (choice.cost < best.cost) best = choice;
        if (choice.node >= 0) ++examined;
        const bool is_unbeatable = best.cost <= 0.5 * degree * (degree - 1);
        if (is_unbeatable || examined >= candidates_per_search) return best;
      }
    }
    return best;
  }

  Choice best_pivot_of(int node) {
    const Real largest = matrix_.read(node, first_);
    const Real own = diagonal(node);
    if (own == 0 && test_.is_negligible(largest, test_.magnitude(node))) return {.node = node, .cost = 0};

    Choice best;
    const double degree = length(first_);
    const bool is_stable = std::abs(own) * test_.max_growth() >= largest;
    if (is_stable || (own != 0 && test_.shape().is_convex)) {
      const double price = is_stable ? 0 : std::min<double>(largest / std::abs(own), max_instability_price);
      best = {.node = node, .pivot = {own, 0, 0}, .cost = degree * (degree - 1) / 2 + price};
    }
    Real best_growth = infinity;
    for (const auto& [other, entry] : first_) {
      if (std::abs(entry) * test_.max_growth() < largest) continue;
      const PivotPair pair{own, entry, diagonal(other)};
      const double cost = pair_cost(pair, degree - 1, matrix_.degree(other) - 1);
      if (cost > best.cost || test_.is_negligible(entry, test_.magnitude(node))) continue;
      const Real growth = pair.growth(largest, matrix_.largest(other));
      const Real allowed = cost == 0 ? max_growth_without_update : test_.max_growth();
      if (!(growth <= allowed) || (cost == best.cost && growth >= best_growth)) continue;
      best = {.node = node, .partner = other, .pivot = pair, .cost = cost};
      best_growth = growth;
    }
    // A pivot with a price would otherwise come up in every search, and crowd out the good ones.
    if (best.node < 0) lists_.erase(node);
    if (best.node >= 0 && best.cost > degree * degree + costly_pivot) lists_.file(node, DegreeLists::top_degree);
    return best;
  }

  /// The updates that a 2-by-2 pivot causes, given the other entries in its two columns.
  static double pair_cost(const PivotPair& pair, double first, double second) {
    return first * second + (pair.c != 0 ? first * (first - 1) / 2 : 0) + (pair.a != 0 ? second * (second - 1) / 2 : 0);
  }

  bool should_leave_to_fronts(const Choice& choice) {
    const bool is_structured = choice.partner >= 0 && choice.pivot.a == 0 && choice.pivot.c == 0;
    if (choice.cost <= (is_structured ? costly_structured_pivot : costly_pivot)) return false;
    if (--pivots_before_recount_ > 0) return false;
    int unmatched = 0;
    for (int node = 0; node < matrix_.size(); ++node) {
      if (!matrix_.is_active(node)) continue;
      if (!test_.is_variable(node)) {
        --unmatched;
      } else if (std::abs(diagonal(node)) * test_.max_growth() < matrix_.largest(node)) {
        ++unmatched;
      }
    }
    pivots_before_recount_ = (unmatched - most_unmatched_variables) / 4;
    return unmatched <= most_unmatched_variables;
  }

  void take_out(int node, std::vector<Neighbour>& column) {
    matrix_.remove(node, column);
    lists_.erase(node);
  }

  void refile(const std::vector<Neighbour>& column) {
    for (const Neighbour& neighbour : column) lists_.file(neighbour.node, matrix_.degree(neighbour.node));
  }

  void eliminate_single(int node, Real pivot) {
    take_out(node, first_);
    if (pivot == 0) {
      factors_.set_null(node);
    } else {
      factors_.set_pivot(node, pivot);
      for (const auto& [other, entry] : first_) factors_.append(other, entry / pivot);
      factors_.end_column(node);
      subtract_square(first_, 1 / pivot);
    }
    refile(first_);
  }

  void eliminate_pair(const Choice& choice) {
    take_out(choice.node, first_);
    take_out(choice.partner, second_);
    std::erase_if(first_, [&](const Neighbour& neighbour) { return neighbour.node == choice.partner; });
    const PivotPair inverse = choice.pivot.inverse();
    factors_.set_pivot(choice.node, choice.partner, choice.pivot);
    store_column(choice.node, inverse.a, inverse.b);
    store_column(choice.partner, inverse.b, inverse.c);

    subtract_square(first_, inverse.a);
    subtract_square(second_, inverse.c);
    for (const auto& [i, p] : first_) {
      for (const auto& [j, q] : second_) {
        if (i == j) {
          add_to_diagonal(i, -2 * inverse.b * p * q);
        } else {
          matrix_.add(i, j, -inverse.b * p * q);
        }
      }
    }
    refile(first_);
    refile(second_);
  }

  /// Stores a combination of the two pivot columns as a column of L.
  void store_column(int pivot, Real of_first, Real of_second) {
    if (of_second != 0) {
      for (const auto& [node, entry] : second_) merged_[node] = of_second * entry;
    }
    if (of_first != 0) {
      for (const auto& [node, entry] : first_)
        factors_.append(node, of_first * entry + std::exchange(merged_[node], 0));
    }
    if (of_second != 0) {
      for (const auto& [node, entry] : second_) {
        if (merged_[node] != 0) factors_.append(node, std::exchange(merged_[node], 0));
      }
    }
    factors_.end_column(pivot);
  }

  void add_to_diagonal(int node, Real change) {
    matrix_.diagonal(node) += change;
    test_.magnitude(node) += std::abs(change);
  }

  void subtract_square(const std::vector<Neighbour>& column, Real factor) {
    if (factor == 0) return;
    for (int k = 0; k < length(column); ++k) {
      const Real multiple = -factor * column[k].value;
      add_to_diagonal(column[k].node, multiple * column[k].value);
      for (int l = 0; l < k; ++l) matrix_.add(column[k].node, column[l].node, multiple * column[l].value);
    }
  }

  Remainder remainder() {
    Remainder rest;
    std::vector<int> position(matrix_.size(), -1);
    for (int node = 0; node < matrix_.size(); ++node) {
      if (!matrix_.is_active(node)) continue;
      position[node] = length(rest.nodes);
      rest.nodes.push_back(node);
    }
    // Written by rows, so that the change of storage order sorts each column.
    Eigen::SparseMatrix<Real, Eigen::RowMajor> by_rows(length(rest.nodes), length(rest.nodes));
    by_rows.reserve(matrix_.entries() + length(rest.nodes));
    for (const int node : rest.nodes) {
      by_rows.startVec(position[node]);
      matrix_.read(node, first_);
      first_.push_back({node, matrix_.diagonal(node)});
      for (const auto& [other, entry] : first_) {
        if (other <= node) by_rows.insertBackByOuterInnerUnordered(position[node], position[other]) = entry;
      }
    }
    by_rows.finalize();
    rest.lower = by_rows;
    return rest;
  }

  ActiveSubmatrix matrix_;
  DegreeLists lists_;
  PivotTest& test_;
  LdlPart& factors_;
  std::vector<Neighbour> first_;
  std::vector<Neighbour> second_;
  Vector merged_;
  int pivots_before_recount_ = 0;
};

}  // namespace

Remainder eliminate_cheap_pivots(const SparseMatrix& lower, PivotTest& test, LdlPart& factors,
                                 const Deadline& deadline) {
  return Markowitz(lower, test, factors).run(deadline);
}

}  // namespace l1qp::L1QP_PRECISION
