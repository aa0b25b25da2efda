l1qp_sources(exit_codes.cpp names.cpp options.cpp storage.cpp version.cpp)
l1qp_numerical_sources(constraints.cpp evaluation.cpp hessian.cpp model.cpp monitor.cpp ray.cpp residuals.cpp
  transform.cpp update.cpp validate.cpp)
