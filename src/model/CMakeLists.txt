l1qp_component(model
  SOURCES exit_codes.cpp names.cpp options.cpp storage.cpp version.cpp
  NUMERICAL clock.cpp constraints.cpp hessian.cpp model.cpp monitor.cpp perturbation.cpp products.cpp
            residuals.cpp terms.cpp tolerances.cpp validate.cpp
  USES l1qp_fmt)
set_property(SOURCE version.cpp PROPERTY COMPILE_DEFINITIONS L1QP_VERSION="${PROJECT_VERSION}")
