#pragma once

#include <vector>

#include "linalg/dense/updatable_qr.hpp"
#include "precond/reference_matrix.hpp"

namespace l1qp::L1QP_PRECISION {

/// Solves with K on the active nodes, as the reference matrix K0 with a border for each node that has changed sides:
///
///     [K0 V]        S = D - V' K0^-1 V
///     [V' D]
///
/// With K0^-1 = F'GF it keeps the sparse columns Z = GFV, so that a solve passes through the factors only once.
class SchurComplement {
 public:
  SchurComplement(const KktMatrix& matrix, const ReferenceMatrix& reference) : matrix_(matrix), reference_(reference) {}

  [[nodiscard]] int size() const { return length(borders_); }
  /// What the borders add to the cost of a solve, in entries of a sparse factor.
  [[nodiscard]] double overhead() const;

  void clear();
  /// An active node becomes inactive, or the reverse.
  void toggle(int node);
  /// v is zero on the inactive nodes, before and after.
  void solve(Vector& v) const;

 private:
  struct Border {
    int node = 0;
    std::vector<int> index;  // of Z's column; empty if that is stored in full
    std::vector<Real> value;

    void store(const Vector& column);
    [[nodiscard]] Real dot(const Vector& v) const;
    void subtract_from(Vector& v, Real multiple) const;
  };

  void append(int node);

  const KktMatrix& matrix_;
  const ReferenceMatrix& reference_;
  std::vector<Border> borders_;
  UpdatableQr qr_;
  double stored_ = 0;
  mutable Vector own_;
  mutable Vector small_;
};

}  // namespace l1qp::L1QP_PRECISION
