#pragma once

#include <array>

#include "linalg/lu/lu_factors.hpp"
#include "model/monitor.hpp"

namespace l1qp::L1QP_PRECISION {

/// A vector by term that knows where its nonzeros are.
struct TermVector {
  explicit TermVector(int size) : values(Vector::Zero(size)) {}

  void clear() {
    for (const int term : terms) values[term] = 0;
    terms.clear();
  }
  /// The term must not be there yet.
  void insert(int term, Real value) {
    values[term] = value;
    terms.push_back(term);
  }

  Vector values;
  std::vector<int> terms;
};

/// The rows as equations Ax - s = 0, in which m basic terms follow from the others. The column of term t is a_t.
class Basis {
 public:
  Basis(const Model& model, const SparseOptions& options, Monitor& monitor);

  [[nodiscard]] bool contains(int term) const { return row_of_[term] >= 0; }
  [[nodiscard]] const std::vector<int>& terms() const { return basic_; }
  [[nodiscard]] int updates() const { return factors_.updates(); }
  [[nodiscard]] bool wants_factorization() const;
  /// The entries that factorizations, sparse solves and pivot rows have passed over so far, roughly.
  [[nodiscard]] double work() const { return work_done_; }

  /// Takes as many of the candidates as are independent, and slacks for the rest.
  void factorize(const std::vector<int>& candidates);

  /// The change of every term when `term` moves by `sign`. That term may then enter.
  void find_edge(int term, Real sign, TermVector& edge);
  /// The change of every term when these others move by these amounts.
  void find_motion(const std::vector<int>& moved, const Vector& amounts, TermVector& motion);
  /// Recomputes the basic terms from the others, and returns the largest residual that there was.
  Real satisfy_rows(Vector& values);
  [[nodiscard]] Vector residuals(const Vector& values) const;

  /// The y for which a_t'y = costs[t] for each basic term.
  [[nodiscard]] const Vector& prices(const Vector& costs);
  [[nodiscard]] Real product(int term, const Vector& y) const;
  /// a_t'y for every term t that is not basic.
  void find_products(const Vector& y, TermVector& products);
  /// Minus the rate at which a basic term changes with each term that is not.
  void find_pivot_row(int basic, TermVector& row);
  /// For the row r of B^-1 that gave the last pivot row: the product of r with each row, by basic term.
  void find_row_products(TermVector& products);

  /// `entering`, whose edge was the last found, takes the place of `leaving`.
  void exchange(int entering, int leaving, const TermVector& edge);

 private:
  /// The kinds of solve, each of which tends to keep the density of its results.
  enum Solve { edge_solve, motion_solve, row_solve, products_solve, kinds_of_solve };

  void add_column(int term, Real multiple);
  void solve(Solve kind, Real tiny);
  void scatter(Real factor, TermVector& motion) const;
  void find_products(const Elements& y, TermVector& products);

  const Model& model_;
  const SparseOptions& options_;
  Monitor& monitor_;
  SparseMatrix rows_;
  LuFactors factors_;
  LuOptions lu_options_;  // stricter than the user's once factors have proved poor
  std::vector<int> basic_;
  std::vector<int> row_of_;
  Vector work_;
  Vector y_;
  Elements entries_;  // a solve's right side, in which a row may repeat, and then its solution
  Elements inverse_row_;
  std::array<double, kinds_of_solve> density_{};
  double work_done_ = 0;
  bool is_spoilt_ = false;
};

}  // namespace l1qp::L1QP_PRECISION
