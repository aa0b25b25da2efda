l1qp_component(analysis
  SOURCES conflicts.cpp explain.cpp margin.cpp path.cpp tune.cpp
  USES l1qp_model l1qp_solver l1qp_specfile fmt::fmt)
