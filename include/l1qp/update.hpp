#pragma once

#include <optional>
#include <string>
#include <vector>

#include <l1qp/problem.hpp>
#include <l1qp/storage.hpp>

namespace l1qp {

/// Rows to append to a problem. As there, all but A may be left empty.
template <class Scalar>
struct BasicRows {
  Eigen::SparseMatrix<Scalar> A;
  Eigen::VectorX<Scalar> cl{};
  Eigen::VectorX<Scalar> cu{};
  BasicWeights<Scalar> weights{};
  std::vector<std::string> names{};
  Priorities priorities{};
  BasicWeights<Scalar> square_weights{};
};

/// A copy of an Eigen vector or expression. A short one is held in place, so that making it allocates nothing.
template <class Scalar>
class BasicValues {
 public:
  template <class Derived>
  BasicValues(const Eigen::EigenBase<Derived>& values) {  // NOLINT(google-explicit-constructor)
    if (values.size() <= most_in_place) {
      short_ = values.derived();
    } else {
      long_ = values.derived();
    }
  }

  [[nodiscard]] Eigen::Map<Eigen::VectorX<Scalar>> vector() {
    return {long_.size() > 0 ? long_.data() : short_.data(), size()};
  }
  [[nodiscard]] Eigen::Index size() const { return short_.size() + long_.size(); }

 private:
  static constexpr int most_in_place = 512;

  Eigen::Matrix<Scalar, Eigen::Dynamic, 1, Eigen::DontAlign, most_in_place> short_;
  Eigen::VectorX<Scalar> long_;
};

/// New values for parts of a problem and of its options. What is left out stays as it is.
template <class Scalar>
struct BasicUpdate {
  std::optional<Eigen::SparseMatrix<Scalar>> H{};  ///< It replaces a product too, as a product replaces it.
  std::optional<BasicHessianProduct<Scalar>> H_product{};
  std::optional<BasicValues<Scalar>> g = std::nullopt;
  std::optional<Scalar> f{};
  std::optional<Eigen::SparseMatrix<Scalar>> A{};  ///< Of the same size. Its pattern may differ, as may that of H.
  std::optional<BasicValues<Scalar>> cl = std::nullopt;
  std::optional<BasicValues<Scalar>> cu = std::nullopt;
  std::optional<BasicValues<Scalar>> xl = std::nullopt;
  std::optional<BasicValues<Scalar>> xu = std::nullopt;
  std::optional<BasicWeights<Scalar>> row_weights{};
  std::optional<BasicWeights<Scalar>> bound_weights{};
  /// Rows go after the changes above are made, and then rows are added.
  std::vector<int> remove_rows{};
  std::optional<BasicRows<Scalar>> add_rows{};

  std::optional<double> rho_g{};
  std::optional<double> rho_b{};
  std::optional<double> time_limit{};

  std::optional<Priorities> row_priorities{};
  std::optional<Priorities> bound_priorities{};

  std::optional<BasicWeights<Scalar>> row_square_weights{};
  std::optional<BasicWeights<Scalar>> bound_square_weights{};
  /// In place of H and A, and read only during the update: see `view`. H has both triangles. A dense matrix, or one by
  /// columns whose rows are in order, is taken without allocating.
  std::optional<StoredMatrix> H_view{};
  std::optional<StoredMatrix> A_view{};
  std::optional<std::int64_t> work_limit{};
};

/// For each variable and each row, the one whose warm start it takes; -1 for none.
struct Shift {
  std::vector<int> columns;
  std::vector<int> rows;
};

using Rows = BasicRows<Real>;
using Update = BasicUpdate<Real>;

namespace single {
using Rows = BasicRows<Real>;
using Update = BasicUpdate<Real>;
}  // namespace single

}  // namespace l1qp
