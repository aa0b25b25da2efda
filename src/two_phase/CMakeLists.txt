l1qp_numerical_sources(dense/dense_method.cpp dense/first_members.cpp dense/null_space.cpp dense/tq_factors.cpp
  phases.cpp reduced_hessian.cpp sparse/crash.cpp sparse/edge_pricing.cpp sparse/partition.cpp
  sparse/sparse_method.cpp sparse/superbasics.cpp)
