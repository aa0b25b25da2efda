target_sources(l1qp_double PRIVATE lanczos.cpp)
l1qp_numerical_sources(back_ends.cpp dense/dense_cholesky.cpp dense/dense_ldl.cpp dense/lower_product.cpp dense/updatable_qr.cpp ldl/active_submatrix.cpp
  ldl/assembly_tree.cpp ldl/elimination_tree.cpp ldl/front.cpp ldl/front_stack.cpp ldl/ldl_factors.cpp ldl/ldl_part.cpp
  ldl/markowitz.cpp ldl/multifrontal.cpp ldl/supernodal.cpp ldl/supernode_layout.cpp
  lu/lu_elimination.cpp lu/lu_factors.cpp
  dissection.cpp mumps_factorization.cpp ordering.cpp products.cpp projected_cg.cpp quasi_definite_system.cpp schur_factorization.cpp)
if(MUMPS_INCLUDE_DIR)
  l1qp_sources(mumps_library.cpp)
endif()
# Without optimisation these kernels would take most of the time of the tests.
if(L1QP_SANITIZE)
  set_source_files_properties(dense/dense_ldl.cpp dense/lower_product.cpp TARGET_DIRECTORY l1qp_double
                              PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O2)
endif()
