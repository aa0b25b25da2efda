l1qp_sources(circuit.cpp compare.cpp conflicts.cpp deletion_filter.cpp explain.cpp margin.cpp outliers.cpp path.cpp
  repairs.cpp solve_with_files.cpp suspects.cpp tune.cpp)
