foreach(name factor_model nearest_point tune_family)
  add_executable(${name} ${name}.cpp)
  l1qp_configure(${name})
  target_link_libraries(${name} PRIVATE l1qp::l1qp)
endforeach()

add_test(NAME "the example nearest_point prints both solutions" COMMAND nearest_point)
set_tests_properties("the example nearest_point prints both solutions" PROPERTIES
                     PASS_REGULAR_EXPRESSION "^optimal at 1 1\noptimal at 2.5 2.5, violation 3\n$")
add_test(NAME "the example factor_model finds an optimum" COMMAND factor_model 500)
add_test(NAME "the example tune_family solves problems that it has not seen" COMMAND tune_family 2 30)
