l1qp_numerical_sources(crossover.cpp dense_dual.cpp dense_levels.cpp dual_simplex.cpp dual_steps.cpp long_step.cpp row_generation.cpp)
