l1qp_numerical_sources(basis.cpp perturbation.cpp point.cpp ratio_test.cpp terms.cpp tolerances.cpp working_set.cpp)
