l1qp_sources(compare.cpp conflicts.cpp deletion_filter.cpp explain.cpp margin.cpp path.cpp propagation.cpp
  solve_with_files.cpp tune.cpp)
