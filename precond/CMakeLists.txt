l1qp_component(precond
  NUMERICAL active_submatrix.cpp assembly_tree.cpp curvature.cpp elimination_tree.cpp factorization.cpp front.cpp
          hessian_approximation.cpp kkt_system.cpp ldl_factors.cpp markowitz.cpp multifrontal.cpp reference_matrix.cpp
          schur_complement.cpp schur_factorization.cpp simplicial.cpp updatable_qr.cpp
  USES l1qp_model l1qp_amd Spectra::Spectra)
