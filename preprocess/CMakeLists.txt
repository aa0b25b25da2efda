l1qp_numerical_sources(dependent_equations.cpp reduction.cpp scaling.cpp singletons.cpp)
