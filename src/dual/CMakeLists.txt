l1qp_numerical_sources(crossover.cpp dense_dual.cpp dual_steps.cpp row_generation.cpp)
