#pragma once

#include <functional>
#include <optional>

#include <l1qp/types.hpp>

namespace l1qp {

struct Eigenpair {
  double value;
  Eigen::VectorXd vector;
};

/// The largest eigenvalue of a positive semidefinite operator, whose norm is about 1, by restarted Lanczos steps;
/// nothing if they do not converge. What `product` throws reaches the caller. Both precisions use this one copy.
std::optional<Eigenpair> largest_eigenpair(int size, const std::function<Eigen::VectorXd(Eigen::VectorXd)>& product,
                                           double tolerance);

}  // namespace l1qp
