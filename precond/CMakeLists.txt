l1qp_numerical_sources(curvature.cpp hessian_approximation.cpp kkt_system.cpp preconditioning.cpp reference_matrix.cpp
  rounded_convexity.cpp schur_complement.cpp)
