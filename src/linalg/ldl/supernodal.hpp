#pragma once

#include "linalg/factorization.hpp"
#include "linalg/ldl/supernode_layout.hpp"

namespace l1qp::L1QP_PRECISION {

/// Right-looking supernodal LDL' without pivoting, on one thread. The place of every update is found once, so that a
/// factorization only computes and scatters. That is the fastest way unless there are many large fronts.
class Supernodal final : public Factorization {
 public:
  Supernodal(const AssemblyTree& tree, const SparseMatrix& lower, int variables);

  FactorSummary factorize(const SparseMatrix& lower, const Deadline& deadline) override;
  void forward(Vector& v) const override;
  void middle(Vector& v) const override;
  void backward(Vector& v) const override;

 private:
  using Run = SupernodeLayout::Run;
  /// Where a supernode begins, in each of the arrays.
  struct Cursor {
    int pivot = 0;
    std::ptrdiff_t value = 0;
    std::ptrdiff_t row = 0;
    std::ptrdiff_t target = 0;

    void advance(const Run& run, int count);
  };

  Real invert(Real pivot, int step);
  template <int below>
  void eliminate_columns(const Run& run, Cursor at);
  void eliminate_column(int below, const Cursor& at);
  void eliminate_panel(const Run& run, const Cursor& at);
  void update_from_panel(const Run& run, const Cursor& at);
  void forward_panel(const Run& run, const Cursor& at, Real* v) const;
  void backward_panel(const Run& run, const Cursor& at, Real* v) const;

  SupernodeLayout layout_;
  int variables_;
  FactorSummary summary_;
  Vector values_;
  Vector inverse_;
  Vector magnitude_;  // of all that has been added to each pivot
  Vector scaled_;
  Vector sizes_;
  mutable Vector sums_;
  mutable Vector work_;
};

}  // namespace l1qp::L1QP_PRECISION
