l1qp_component(analysis
  SOURCES conflicts.cpp explain.cpp margin.cpp path.cpp
  USES l1qp_model l1qp_solver fmt::fmt)
