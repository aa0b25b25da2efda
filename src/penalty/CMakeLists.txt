l1qp_component(penalty
  NUMERICAL dense_dual.cpp dual_steps.cpp first_working_set.cpp joint_push.cpp line_search.cpp point.cpp
            preconditioning.cpp pricing.cpp rising_penalties.cpp second_order.cpp subproblem.cpp
            working_set.cpp working_set_method.cpp
  USES l1qp_model l1qp_precond)
