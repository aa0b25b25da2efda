l1qp_numerical_sources(bounding_rho.cpp conflict_site.cpp elastic_mode.cpp goals.cpp large_penalty.cpp plan.cpp solve.cpp
  solver.cpp walk.cpp warm_start.cpp)
l1qp_sources(single_precision.cpp subsolver.cpp verify.cpp)
