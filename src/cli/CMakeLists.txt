add_executable(l1qp_cli arguments.cpp compare_command.cpp convert_command.cpp explain_command.cpp interrupt.cpp job.cpp
                        main.cpp manual.cpp option_flags.cpp options_command.cpp outputs.cpp path_command.cpp
                        progress.cpp solve_command.cpp tune_command.cpp verify_command.cpp)
add_executable(l1qp::cli ALIAS l1qp_cli)
l1qp_configure(l1qp_cli)
l1qp_compile_in_batches(l1qp_cli)
target_link_libraries(l1qp_cli PRIVATE l1qp_components Boost::program_options l1qp_fmt)
set_target_properties(l1qp_cli PROPERTIES OUTPUT_NAME l1qp RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
