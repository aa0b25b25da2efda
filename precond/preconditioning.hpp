#pragma once

#include "model/monitor.hpp"
#include "precond/kkt_system.hpp"

namespace l1qp::L1QP_PRECISION {

/// Chooses what stands for H and how it is factorized, and holds the factors. It may outlive a solve, and serve the
/// next one of a model that has the same H and A.
class Preconditioning {
 public:
  /// A must outlive this.
  Preconditioning(const SparseMatrix& A, const Options& options);

  [[nodiscard]] KktSystem& system() { return system_; }
  /// Whether M is H itself.
  [[nodiscard]] bool is_exact(const Hessian& H) const { return kind_ == Preconditioner::exact && H.is_explicit(); }

  /// How sure the caller is that the members are independent.
  enum class Origin {
    updated,   ///< Each joined with a sound pivot, so only exact dependence is removed.
    proposed,  ///< A guess, in which near dependence is not worth keeping.
  };
  /// Factorizes the members that the system has been assigned. The null nodes have changed their membership.
  FactorSummary factorize(const Hessian& H, bool is_convex, Origin origin, Monitor& monitor);
  /// The same with M = 0, which fixes variables until the members make a vertex.
  FactorSummary factorize_vertex(int variables, Monitor& monitor);

  /// For when fresh factors prove inaccurate. Returns whether the next will pivot more strictly.
  bool tighten_pivoting();

  /// Whether the last solve ended with factors that are sound for the system's members.
  bool is_resumable = false;

 private:
  void install(const Hessian& H, bool is_convex, const Deadline& deadline);
  [[nodiscard]] bool may_fall_back(const Hessian& H) const;
  [[nodiscard]] KktShape shape(Origin origin) const;
  FactorSummary factorize_or_refuse(KktShape shape, Monitor& monitor);
  FactorSummary factorize(KktShape shape, Monitor& monitor);

  PenaltyOptions options_;
  std::int64_t max_entries_;
  Preconditioner kind_;
  KktSystem system_;
  bool is_installed_ = false;
  bool is_modified_ = false;
  SparseMatrix among_free_;  // these two for the kinds that depend on the reference
  SparseMatrix among_fixed_;
};

}  // namespace l1qp::L1QP_PRECISION
