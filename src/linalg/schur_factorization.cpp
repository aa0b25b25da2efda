#include "linalg/back_ends.hpp"
#include "linalg/products.hpp"

namespace l1qp::L1QP_PRECISION {
namespace {

/// [D A'; A 0] = [I 0; B I] [D 0; 0 -S] [I B'; 0 I], with B = A D^-1 and S = A D^-1 A'.
class SchurFactorization final : public Factorization {
 public:
  explicit SchurFactorization(const KktShape& shape) : shape_(shape) {}

  FactorSummary factorize(const SparseMatrix& lower, const Deadline& deadline) override {
    const int n = shape_.variables;
    const int m = static_cast<int>(lower.cols()) - n;
    const SparseMatrix A = lower.bottomLeftCorner(m, n);
    inverse_ = Vector(lower.diagonal()).head(n).cwiseInverse();
    B_ = A;
    scale_entries(B_, Array::Ones(m), inverse_);
    const SparseMatrix product = B_ * SparseMatrix(A.transpose());
    // The zero diagonal keeps a place for that of an empty row.
    const SparseMatrix negated =
        SparseMatrix((diagonal_matrix(Vector::Zero(m)) - product).triangularView<Eigen::Lower>());

    KktShape rows = shape_;
    rows.variables = 0;
    rows.is_convex = true;
    rest_ = make_pivoted_factorization(negated, rows);
    FactorSummary summary = rest_->factorize(negated, deadline);
    for (int& node : summary.null) node += n;
    summary.entries += static_cast<double>(B_.nonZeros() + n);
    summary.indices += static_cast<double>(B_.nonZeros() + n);
    summary.work += 10.0 * static_cast<double>(product.nonZeros() + A.nonZeros());
    summary.went_through_schur = true;
    return summary;
  }

  void forward(Vector& v) const override {
    add_product(B_, v.head(B_.cols()), -1, v.tail(B_.rows()));
    on_rows(&Factorization::forward, v);
  }
  void middle(Vector& v) const override {
    v.head(B_.cols()).array() *= inverse_.array();
    on_rows(&Factorization::middle, v);
  }
  void backward(Vector& v) const override {
    on_rows(&Factorization::backward, v);
    v.head(B_.cols()).noalias() -= B_.transpose() * rows_;
  }

 private:
  void on_rows(void (Factorization::*stage)(Vector&) const, Vector& v) const {
    rows_ = v.tail(B_.rows());
    ((*rest_).*stage)(rows_);
    v.tail(B_.rows()) = rows_;
  }

  KktShape shape_;
  Vector inverse_;
  SparseMatrix B_;
  std::unique_ptr<Factorization> rest_;
  mutable Vector rows_;
};

}  // namespace

std::unique_ptr<Factorization> make_schur_factorization(const SparseMatrix& lower, const KktShape& shape) {
  // K is scaled to entries of about 1, so a smaller diagonal would swamp the rest of A D^-1 A'.
  constexpr Real least_diagonal = digits(6);
  if (!shape.schur_column_limit) return nullptr;
  for (int j = 0; j < shape.variables; ++j) {
    const int first = lower.outerIndexPtr()[j];
    const int below = lower.outerIndexPtr()[j + 1] - first - 1;
    if (!(lower.valuePtr()[first] >= least_diagonal) || below > *shape.schur_column_limit) return nullptr;
    if (below > 0 && lower.innerIndexPtr()[first + 1] < shape.variables) return nullptr;
  }
  return std::make_unique<SchurFactorization>(shape);
}

}  // namespace l1qp::L1QP_PRECISION
