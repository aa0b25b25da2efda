l1qp_component(precond
  NUMERICAL active_submatrix.cpp assembly_tree.cpp curvature.cpp dense_cholesky.cpp elimination_tree.cpp
            factorization.cpp front.cpp front_stack.cpp hessian_approximation.cpp kkt_system.cpp ldl_factors.cpp
            ldl_part.cpp markowitz.cpp multifrontal.cpp mumps_factorization.cpp ordering.cpp reference_matrix.cpp
            schur_complement.cpp schur_factorization.cpp simplicial.cpp updatable_qr.cpp
  USES l1qp_model l1qp_amd l1qp_mumps Spectra::Spectra)
if(MUMPS_INCLUDE_DIR)
  target_sources(l1qp_precond PRIVATE mumps_library.cpp)
  target_compile_definitions(l1qp_precond PRIVATE L1QP_MUMPS_LIBRARY="${L1QP_MUMPS_LIBRARY}")
endif()
