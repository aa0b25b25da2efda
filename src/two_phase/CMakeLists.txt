l1qp_component(two_phase
  NUMERICAL expand.cpp phases.cpp reduced_hessian.cpp
  USES l1qp_model)

l1qp_component(dense
  NUMERICAL dense/dense_method.cpp dense/first_members.cpp dense/null_space.cpp dense/tq_factors.cpp
  USES l1qp_model l1qp_two_phase)

l1qp_component(sparse
  NUMERICAL sparse/basis.cpp sparse/crash.cpp sparse/edge_pricing.cpp sparse/lu_elimination.cpp sparse/lu_factors.cpp
            sparse/partition.cpp sparse/sparse_method.cpp sparse/superbasics.cpp
  USES l1qp_model l1qp_precond l1qp_two_phase)
