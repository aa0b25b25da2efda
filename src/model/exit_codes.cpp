#include <l1qp/result.hpp>

namespace l1qp {

int qpa_status(Status status) {
  switch (status) {
    case Status::infeasible:
      return -5;
    case Status::unbounded:
    case Status::objective_limit:
      return -7;
    case Status::iteration_limit:
      return -18;
    case Status::time_limit:
      return -19;
    case Status::interrupted:
      return -82;  // not QPA's own, but that of other GALAHAD packages
    case Status::numerical_failure:
      return -16;
    case Status::unsupported:
      return -3;
    default:
      return 0;
  }
}

int qpa_status(const InputError& error) { return error.fault() == InputError::Fault::upper_triangle ? -23 : -3; }

}  // namespace l1qp
