l1qp_numerical_sources(block_engine.cpp dense_dual_engine.cpp interior_engine.cpp proximal_engine.cpp
  working_set_engine.cpp)
