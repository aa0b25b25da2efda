#include "linalg/back_ends.hpp"

#include <numeric>

#include "linalg/dense/dense_ldl.hpp"
#include "linalg/dissection.hpp"
#include "linalg/ldl/assembly_tree.hpp"
#include "linalg/ldl/front.hpp"
#include "linalg/ldl/ldl_factors.hpp"
#include "linalg/ldl/markowitz.hpp"
#include "linalg/ldl/multifrontal.hpp"
#include "linalg/ldl/supernodal.hpp"
#include "linalg/mumps_factorization.hpp"
#include "linalg/ordering.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// A shorter column is quicker alone than in a panel.
constexpr int least_panel_column = 8;
constexpr int least_shared_dense_size = 500;
/// Nested dissection rarely divides AMD's fill by more than this, so beyond it the count can stop.
constexpr double most_saved_by_dissection = 4;
/// Dissecting an entry takes as long as some 25,000 operations. Twenty factorizations repay that if it halves theirs.
constexpr double least_operations_to_dissect = 2500;

std::vector<int> all_nodes(int count) {
  std::vector<int> nodes(count);
  std::iota(nodes.begin(), nodes.end(), 0);
  return nodes;
}

/// A supernodal factorization stores a place for each update. Fronts are the better if the columns are long and the
/// work is enough to repay threads, or if it is mostly that of leaves that nearly fill their parents, which they add in
/// blocks.
bool suits_supernodal(const EliminationTree& columns) {
  constexpr double short_column = 35;
  constexpr double operations_for_a_front = 200;
  constexpr double small_work = 4e7;
  constexpr int least_dense_leaf = 12;
  if (columns.operations > std::numeric_limits<int>::max() ||
      columns.operations >
          std::max(small_work, short_column * columns.entries + operations_for_a_front * columns.size()))
    return false;
  Flags has_child(columns.size());
  double in_dense_leaves = 0;
  for (int j = 0; j < columns.size(); ++j) {
    const int parent = columns.parent[j];
    const int count = columns.count[j];
    if (parent < 0 || count == 1) continue;
    has_child[parent] = 1;
    if (has_child[j] == 0 && count >= least_dense_leaf && 2 * count >= columns.count[parent])
      in_dense_leaves += 1.0 * count * count;
  }
  return in_dense_leaves <= 0.8 * columns.operations;
}

/// A back end that keeps its result as LdlFactors.
class LdlFactorization : public Factorization {
 public:
  explicit LdlFactorization(const KktShape& shape) : shape_(shape) {}

  FactorSummary factorize(const SparseMatrix& lower, const Deadline& deadline) final {
    factors_.reset(static_cast<int>(lower.cols()));
    PivotTest test(shape_, lower);
    eliminate(lower, test, factors_, deadline);
    return factors_.summary(shape_.variables);
  }
  void forward(Vector& v) const final { factors_.forward(v); }
  void middle(Vector& v) const final { factors_.middle(v); }
  void backward(Vector& v) const final { factors_.backward(v); }

 private:
  virtual void eliminate(const SparseMatrix& lower, PivotTest& test, LdlFactors& factors, const Deadline& deadline) = 0;

  KktShape shape_;
  LdlFactors factors_;
};

class DenseFactorization final : public LdlFactorization {
  using LdlFactorization::LdlFactorization;

  void eliminate(const SparseMatrix& lower, PivotTest& test, LdlFactors& factors, const Deadline& deadline) override {
    const int size = static_cast<int>(lower.cols());
    Front front;
    factors.branch_out(0, size >= least_shared_dense_size ? team_size(test.shape().linear_solver.threads) : 1);
    front.reset(all_nodes(size), size, factors.trunk().threads());
    for (int j = 0; j < size; ++j) {
      front.magnitudes()[j] = test.magnitude(j);
      for (Entry entry(lower, j); entry; ++entry) front.column(j)[entry.row()] = entry.value();
    }
    front.eliminate(Pivoting::threshold, 0, test, factors.trunk(), deadline);
  }
};

class SparseFactorization final : public LdlFactorization {
  using LdlFactorization::LdlFactorization;

  void eliminate(const SparseMatrix& lower, PivotTest& test, LdlFactors& factors, const Deadline& deadline) override {
    const Remainder rest = eliminate_cheap_pivots(lower, test, factors.first(), deadline);
    if (rest.nodes.empty()) return;
    const Seconds began = deadline.now();
    const auto most_entries = static_cast<double>(test.shape().max_entries);
    Multifrontal fronts(
        AssemblyTree({rest.lower, minimum_degree_order(rest.lower, deadline), most_entries}, rest.nodes));
    factors.count_analysis(deadline.now() - began);
    fronts.eliminate(rest.lower, Pivoting::threshold, test, factors, deadline);
  }
};

class FrontalQuasiDefinite final : public LdlFactorization {
 public:
  FrontalQuasiDefinite(const EliminationTree& columns, const KktShape& shape)
      : LdlFactorization(shape), fronts_(AssemblyTree(columns, all_nodes(columns.size()))) {}

 private:
  void eliminate(const SparseMatrix& lower, PivotTest& test, LdlFactors& factors, const Deadline& deadline) override {
    fronts_.eliminate(lower, Pivoting::none, test, factors, deadline);
  }

  Multifrontal fronts_;
};

}  // namespace

std::unique_ptr<Factorization> make_dense_factorization(const KktShape& shape) {
  return std::make_unique<DenseFactorization>(shape);
}

std::unique_ptr<Factorization> make_sparse_factorization(const KktShape& shape) {
  return std::make_unique<SparseFactorization>(shape);
}

std::unique_ptr<Factorization> make_pivoted_factorization(const SparseMatrix& lower, const KktShape& shape) {
  return DenseLdl::suits(lower.cols(), lower.nonZeros(), shape.max_entries) ? make_dense_factorization(shape)
                                                                            : make_sparse_factorization(shape);
}

std::unique_ptr<Factorization> make_quasi_definite_factorization(const SparseMatrix& lower, const KktShape& shape,
                                                                 const Deadline& deadline) {
  // With more rows than variables, it is cheaper to eliminate the rows first, as an ordering does.
  const BackEnd back_end = shape.linear_solver.back_end;
  if (back_end != BackEnd::mumps && lower.cols() <= 2 * Eigen::Index{shape.variables} &&
      DenseLdl::suits(lower.cols(), lower.nonZeros(), shape.max_entries)) {
    // Half of n^3 / 3, since one full matrix is factorized twice as fast as many fronts.
    const double operations = std::pow(static_cast<double>(lower.cols()), 3) / 6;
    if (operations > shape.max_operations) throw TooMuchFill(operations);
    return std::make_unique<DenseLdl>(shape);
  }
  const Ordering ordering = shape.linear_solver.ordering;
  const bool may_dissect =
      ordering == Ordering::automatic ? back_end != BackEnd::built_in : ordering == Ordering::dissection;
  const auto most_entries = static_cast<double>(shape.max_entries);
  EliminationTree columns(lower, minimum_degree_order(lower, deadline),
                          (may_dissect ? most_saved_by_dissection : 1) * most_entries);
  deadline.poll();
  if (columns.operations > shape.max_operations) throw TooMuchFill(columns.operations);
  // If AMD's factors do not fit, dissection is worth trying at any cost.
  const double operations = columns.entries > most_entries ? l1qp::infinity : columns.operations;
  const bool pays = ordering == Ordering::dissection ||
                    (may_dissect && operations >= least_operations_to_dissect * static_cast<double>(lower.nonZeros()));
  if (auto order = pays ? dissection_order(lower, deadline) : std::nullopt) {
    try {
      EliminationTree other(lower, std::move(*order), std::min(columns.entries, most_entries));
      if (other.operations < operations) columns = std::move(other);
    } catch (const TooMuchFill&) {
      // The first order is the better.
    }
  }
  if (columns.entries > most_entries) throw TooMuchFill();
  if (back_end == BackEnd::mumps) return make_mumps_factorization(lower, columns.order, shape, deadline);
  try {
    if (back_end == BackEnd::automatic && is_quicker_by_mumps(columns.operations, shape.linear_solver))
      return make_mumps_factorization(lower, columns.order, shape, deadline);
  } catch (const NumericalFailure&) {
    // The built-in factorization still serves.
  }
  if (suits_supernodal(columns))
    return std::make_unique<Supernodal>(AssemblyTree(columns, all_nodes(columns.size()), least_panel_column), lower,
                                        shape.variables);
  return std::make_unique<FrontalQuasiDefinite>(columns, shape);
}

}  // namespace l1qp::L1QP_PRECISION
