#include "model/update.hpp"

#include <fmt/core.h>

#include "model/model.hpp"
#include "model/transform.hpp"
#include "model/validate.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// The kept entries of one vector by rows, then the added ones. Either may be empty, and stand for `absent`.
template <class Item>
Eigen::VectorX<Item> merged(const Eigen::VectorX<Item>& old, const std::vector<int>& kept,
                            const Eigen::VectorX<Item>& added, int count, std::type_identity_t<Item> absent) {
  if (added.size() != 0 && added.size() != count) {
    throw InputError(fmt::format("a vector of the {} added rows has {} entries", count, added.size()));
  }
  if (old.size() == 0 && added.size() == 0) return {};
  Eigen::VectorX<Item> all(length(kept) + count);
  for (int k = 0; k < length(kept); ++k) all[k] = old.size() > 0 ? old[kept[k]] : absent;
  for (int k = 0; k < count; ++k) all[length(kept) + k] = added.size() > 0 ? added[k] : absent;
  return all;
}

SparseMatrix merged(const Problem& problem, const std::vector<int>& kept, const SparseMatrix& added) {
  if (added.rows() > 0 && added.cols() != problem.columns()) {
    throw InputError(
        fmt::format("the added rows have {} columns, but g has {} entries", added.cols(), problem.columns()));
  }
  using ByRows = Eigen::SparseMatrix<Real, Eigen::RowMajor>;
  std::vector<Triplet> entries;
  int count = 0;
  const auto append = [&](const ByRows& rows, int row) {
    for (ByRows::InnerIterator entry(rows, row); entry; ++entry)
      entries.emplace_back(count, entry.col(), entry.value());
    ++count;
  };
  const ByRows old_rows = problem.A;
  const ByRows new_rows = added;
  for (const int row : kept) append(old_rows, row);
  for (int row = 0; row < new_rows.rows(); ++row) append(new_rows, row);
  SparseMatrix A(count, problem.columns());
  A.setFromTriplets(entries.begin(), entries.end());
  return A;
}

std::vector<std::string> merged_names(const Problem& problem, const std::vector<int>& kept, const Rows& added) {
  if (problem.row_names.empty() && added.names.empty()) return {};
  std::vector<std::string> names;
  for (const int row : kept) names.push_back(problem.row_name(row));
  names.insert(names.end(), added.names.begin(), added.names.end());
  for (int k = 0; added.names.empty() && k < added.A.rows(); ++k)
    names.push_back(fmt::format("r{}", problem.rows() + k + 1));
  return names;
}

void change_rows(Problem& problem, const std::vector<int>& kept, const Rows& added) {
  const auto count = static_cast<int>(added.A.rows());
  problem.row_names = merged_names(problem, kept, added);
  problem.cl = merged(problem.cl, kept, added.cl, count, -infinity);
  problem.cu = merged(problem.cu, kept, added.cu, count, infinity);
  problem.row_weights = {merged(problem.row_weights.lower, kept, added.weights.lower, count, 1),
                         merged(problem.row_weights.upper, kept, added.weights.upper, count, 1)};
  problem.row_priorities = {merged(problem.row_priorities.lower, kept, added.priorities.lower, count, 0),
                            merged(problem.row_priorities.upper, kept, added.priorities.upper, count, 0)};
  problem.row_square_weights = {merged(problem.row_square_weights.lower, kept, added.square_weights.lower, count, 0),
                                merged(problem.row_square_weights.upper, kept, added.square_weights.upper, count, 0)};
  problem.A = merged(problem, kept, added.A);
}

void swap_values(std::optional<BasicValues<Real>>& given, Vector& current) {
  if (!given) return;
  if (given->size() == current.size()) {
    std::swap_ranges(current.data(), current.data() + current.size(), given->vector().data());
  } else {
    given = std::exchange(current, Vector(given->vector()));
  }
}

}  // namespace

void validate_figures(const Update& update) {
  if ((update.H_view && (update.H || update.H_product)) || (update.A_view && update.A))
    throw InputError("an update has a matrix and its view; give one of them");
  if (!update.rho_g && !update.rho_b && !update.time_limit && !update.work_limit) return;
  Options figures;
  figures.rho_g = update.rho_g;
  figures.rho_b = update.rho_b;
  figures.time_limit = update.time_limit.value_or(figures.time_limit);
  figures.work_limit = update.work_limit.value_or(no_limit);
  validate(figures);
}

void replace(Problem& problem, Problem& next) {
  if (next.H_product) {
    HessianProduct& product = problem.H_product ? *problem.H_product : problem.H_product.emplace();
    product.multiply.swap(next.H_product->multiply);
    product.approximation.swap(next.H_product->approximation);
    product.is_convex = next.H_product->is_convex;
  } else {
    problem.H_product.reset();
  }
  problem.H.swap(next.H);
  problem.A.swap(next.A);
  for (const auto vector : {&Problem::g, &Problem::cl, &Problem::cu, &Problem::xl, &Problem::xu}) {
    problem.*vector = std::move(next.*vector);
  }
  problem.f = next.f;
  problem.row_weights = std::move(next.row_weights);
  problem.bound_weights = std::move(next.bound_weights);
  problem.row_priorities = std::move(next.row_priorities);
  problem.bound_priorities = std::move(next.bound_priorities);
  problem.row_square_weights = std::move(next.row_square_weights);
  problem.bound_square_weights = std::move(next.bound_square_weights);
  problem.row_names = std::move(next.row_names);
}

bool changes_matrices(const Update& update) {
  return update.H || update.H_view || update.A || update.A_view || changes_form(update);
}

bool changes_form(const Update& update) {
  return update.H_product || update.add_rows || !update.remove_rows.empty() || update.row_square_weights ||
         update.bound_square_weights;
}

void NewMatrices::take(Update& update, const Problem& problem) {
  const auto take_one = [](std::optional<SparseMatrix>& given, const std::optional<StoredMatrix>& view,
                           SparseMatrix& into) {
    if (given) into.swap(*given);
#ifdef L1QP_SINGLE
    if (view) into = to_matrix(*view).cast<Real>();
#else
    if (view) assign(into, *view);
#endif
    return given || view;
  };
  has_H_ = take_one(update.H, update.H_view, H_);
  has_A_ = take_one(update.A, update.A_view, A_);
  if (has_A_ && A_.rows() != problem.rows()) {
    throw InputError(fmt::format("the new A has {} rows, but the problem has {}; add_rows and remove_rows change that",
                                 A_.rows(), problem.rows()));
  }
}

void NewMatrices::swap_with(Problem& problem) {
  if (has_H_) H_.swap(problem.H);
  if (has_A_) A_.swap(problem.A);
}

bool changes_vectors(const Update& update) {
  return update.g || update.f || update.cl || update.cu || update.xl || update.xu || update.row_weights ||
         update.bound_weights || update.row_priorities || update.bound_priorities;
}

void swap_vectors(Update& update, Problem& problem) {
  if (update.g && length(*update.g) != problem.columns()) {
    throw InputError(
        fmt::format("g has {} entries, but the problem has {} variables", update.g->size(), problem.columns()));
  }
  const auto swap_if_given = [](auto& given, auto& current) {
    if (given) std::swap(*given, current);
  };
  swap_values(update.g, problem.g);
  swap_if_given(update.f, problem.f);
  swap_values(update.cl, problem.cl);
  swap_values(update.cu, problem.cu);
  swap_values(update.xl, problem.xl);
  swap_values(update.xu, problem.xu);
  swap_if_given(update.row_weights, problem.row_weights);
  swap_if_given(update.bound_weights, problem.bound_weights);
  swap_if_given(update.row_priorities, problem.row_priorities);
  swap_if_given(update.bound_priorities, problem.bound_priorities);
  swap_if_given(update.row_square_weights, problem.row_square_weights);
  swap_if_given(update.bound_square_weights, problem.bound_square_weights);
}

std::vector<int> kept_rows(const Update& update, int rows) {
  Flags goes(rows, 0);
  for (const int row : update.remove_rows) {
    if (row < 0 || row >= rows)
      throw InputError(fmt::format("row {} cannot be removed: there are {}, counted from 0", row, rows));
    goes[row] = 1;
  }
  std::vector<int> kept;
  for (int row = 0; row < rows; ++row) {
    if (goes[row] == 0) kept.push_back(row);
  }
  return kept;
}

Problem updated(Problem problem, Update& update, const Options& options) {
  swap_vectors(update, problem);
  if (update.H || update.H_view || update.H_product) {
    problem.H = {};
    problem.H_product = std::move(update.H_product);
  }
  NewMatrices matrices;
  matrices.take(update, problem);
  matrices.swap_with(problem);
  if (update.add_rows || !update.remove_rows.empty()) {
    validate_vectors(problem, options.crossed_bounds);
    change_rows(problem, kept_rows(update, problem.rows()), update.add_rows.value_or(Rows()));
  }
  validate_transformed(problem, options);
  return problem;
}

}  // namespace l1qp::L1QP_PRECISION
