l1qp_component(c
  SOURCES handle.cpp option_calls.cpp problem_calls.cpp solve_calls.cpp
  USES l1qp_analysis l1qp_fmt nlohmann_json::nlohmann_json)
