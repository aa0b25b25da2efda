#pragma once

#include "dual/dense_dual.hpp"
#include "model/ranking.hpp"

namespace l1qp::L1QP_PRECISION {

/// The best point by the dense dual method, within one set of factors. The violation of each level is made least in
/// turn, by the sum or by the squares, and the terms that its proof presses are then pinned. Last, q is minimised on
/// the face that is left. Each stage starts from where it ended in the last solve, and proofs that still hold are kept.
///
/// Every model given to it must have the same sizes. After the first solves it allocates nothing.
class DenseLevels {
 public:
  void forget_matrices() { has_matrices_ = has_proofs_ = false; }

  /// It ends `solved`, or gives up; that includes a conflict among the hard sides.
  End solve(DenseDual& method, const Model& model, const Ranking& ranking, const Iterate* start, Evaluator& evaluator,
            const Options& options, Monitor& monitor);

  /// One for each level, by term; zero for a level that holds. They are as in Relaxation::proofs.
  [[nodiscard]] const std::vector<Vector>& proofs() const { return proofs_; }
  /// The highest level that is violated; the number of levels if none is.
  [[nodiscard]] int first_violated() const { return first_violated_; }
  /// With the multipliers of q on the face, and the states that the model's limits give its members.
  [[nodiscard]] const Iterate& best() const { return best_; }

 private:
  void prepare(const Iterate* start);
  void pose(int level, Real scale);
  End run(int level);
  End minimize_sum(int level);
  End minimize_squares(int level);
  void clean(Vector& proof) const;
  void pin(int level);
  void fit_signs(Vector& u, int levels);
  End run_from(int first);
  End finish();

  DenseDual* method_ = nullptr;
  const Model* model_ = nullptr;
  const Ranking* ranking_ = nullptr;
  Evaluator* evaluator_ = nullptr;
  const Options* options_ = nullptr;
  Monitor* monitor_ = nullptr;
  bool by_squares_ = false;

  Model stage_;
  Sides squares_;  // the memory of the stage's, while it has none
  bool has_matrices_ = false;
  bool has_proofs_ = false;
  Vector sizes_;
  Sides pinned_;  // limits; NaN for a term that is not
  std::vector<Vector> proofs_;
  std::vector<Iterate> starts_;  // of each level, and then of the face
  int first_violated_ = 0;
  Iterate best_;
  Vector centre_;
  Vector values_;
  Vector fitted_;
  Vector balanced_;
};

}  // namespace l1qp::L1QP_PRECISION
