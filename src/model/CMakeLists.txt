l1qp_sources(exit_codes.cpp names.cpp options.cpp storage.cpp version.cpp)
l1qp_numerical_sources(certificate.cpp constraints.cpp equilibration.cpp evaluation.cpp hessian.cpp implied_bounds.cpp model.cpp monitor.cpp ranking.cpp ray.cpp residuals.cpp
  transform.cpp units.cpp update.cpp validate.cpp)
