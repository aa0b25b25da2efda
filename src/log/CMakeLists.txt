l1qp_sources(iteration_log.cpp log_lines.cpp solution_table.cpp)
