l1qp_numerical_sources(first_working_set.cpp pricing.cpp rising_penalties.cpp second_order.cpp subproblem.cpp
  working_set_method.cpp)
