l1qp_sources(compare.cpp conflicts.cpp explain.cpp margin.cpp path.cpp solve_with_files.cpp tune.cpp)
