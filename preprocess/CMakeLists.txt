l1qp_numerical_sources(dependent_equations.cpp dynamic_matrix.cpp neighbourhood.cpp parallel_columns.cpp parallel_terms.cpp shared_slack.cpp postsolve_stack.cpp
  presolver.cpp propagation.cpp reduction.cpp scaling.cpp shrinking_model.cpp simplification.cpp singletons.cpp
  square_slacks.cpp submodel.cpp)
