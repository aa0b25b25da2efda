l1qp_numerical_sources(reduction.cpp scaling.cpp)
