add_executable(nearest_point nearest_point.cpp)
l1qp_configure(nearest_point)
target_link_libraries(nearest_point PRIVATE l1qp::l1qp)

add_test(NAME "the example nearest_point prints both solutions" COMMAND nearest_point)
set_tests_properties("the example nearest_point prints both solutions" PROPERTIES
                     PASS_REGULAR_EXPRESSION "^optimal at 1 1\noptimal at 2.5 2.5, violation 3\n$")

add_executable(factor_model factor_model.cpp)
l1qp_configure(factor_model)
target_link_libraries(factor_model PRIVATE l1qp::l1qp)
add_test(NAME "example: factor_model" COMMAND factor_model)
