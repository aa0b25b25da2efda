l1qp_numerical_sources(block_dual_push.cpp dense_dual.cpp dual_steps.cpp row_generation.cpp)
