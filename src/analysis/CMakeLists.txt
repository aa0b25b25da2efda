l1qp_component(analysis
  SOURCES compare.cpp conflicts.cpp explain.cpp margin.cpp path.cpp solve_with_files.cpp tune.cpp
  USES l1qp_model l1qp_solver l1qp_io l1qp_specfile l1qp_fmt)
