l1qp_component(model
  SOURCES exit_codes.cpp names.cpp options.cpp storage.cpp
  NUMERICAL clock.cpp constraints.cpp hessian.cpp model.cpp monitor.cpp perturbation.cpp products.cpp
            residuals.cpp terms.cpp tolerances.cpp validate.cpp
  USES fmt::fmt)
