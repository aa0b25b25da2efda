l1qp_sources(circuit.cpp compare.cpp conflicts.cpp deletion_filter.cpp explain.cpp limit_path.cpp margin.cpp
  outliers.cpp path.cpp ranging.cpp repairs.cpp solve_with_files.cpp suspects.cpp timed_solve.cpp tune.cpp)
