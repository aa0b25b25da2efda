target_sources(l1qp_c PRIVATE handle.cpp option_calls.cpp problem_calls.cpp sensitivity_calls.cpp solve_calls.cpp)
