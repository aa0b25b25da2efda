add_executable(l1qp_cli arguments.cpp compare_command.cpp explain_command.cpp interrupt.cpp job.cpp main.cpp option_flags.cpp
                        options_command.cpp outputs.cpp path_command.cpp plain_text.cpp progress.cpp
                        solve_command.cpp tune_command.cpp verify_command.cpp)
l1qp_configure(l1qp_cli)
target_link_libraries(l1qp_cli PRIVATE l1qp::l1qp l1qp_model Boost::program_options fmt::fmt)
set_target_properties(l1qp_cli PROPERTIES OUTPUT_NAME l1qp RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
configure_file(version.hpp.in version.hpp)
target_include_directories(l1qp_cli PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
