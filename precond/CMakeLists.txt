l1qp_numerical_sources(curvature.cpp hessian_approximation.cpp kkt_system.cpp preconditioning.cpp reference_matrix.cpp
  schur_complement.cpp)
