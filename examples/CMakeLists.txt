foreach(name conflicting_mandates elastic_sqp factor_model nearest_point predictive_control support_vectors tune_family)
  add_executable(${name} ${name}.cpp)
  l1qp_configure(${name})
  l1qp_limit_optimization(${name} -O1)
  target_link_libraries(${name} PRIVATE l1qp::l1qp)
endforeach()

add_executable(swerving swerving.cpp)
l1qp_configure(swerving)
l1qp_limit_optimization(swerving -O1)
target_link_libraries(swerving PRIVATE $<IF:$<TARGET_EXISTS:l1qp_core>,l1qp::core,l1qp::l1qp>)

add_executable(from_c from_c.c)
target_link_libraries(from_c PRIVATE l1qp::c l1qp_flags)
set_target_properties(from_c PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)

function(test_output what expected)
  add_test(NAME "the example ${what}" COMMAND ${ARGN})
  set_tests_properties("the example ${what}" PROPERTIES PASS_REGULAR_EXPRESSION "^${expected}\n$"
                                                        ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python")
endfunction()

function(test_both_languages name expected)
  test_output("${name} runs in C++" "${expected}" ${name})
  if(L1QP_BUILD_PYTHON)
    get_directory_property(python DIRECTORY "${PROJECT_SOURCE_DIR}/src/python" DEFINITION Python_EXECUTABLE)
    test_output("${name} runs in Python" "${expected}" "${python}" "${CMAKE_CURRENT_SOURCE_DIR}/${name}.py")
  endif()
endfunction()

# Full braking takes 0.2 off the speed in each tick. With half in bonds, the yield is at most (2 + 8) / 2. The stray
# point lies 1.5 margins on the wrong side. The circle's lowest point is -(1, 1) / sqrt(2).
test_both_languages(predictive_control "too fast for 4 ticks. ends 0.000 from the target")
test_both_languages(conflicting_mandates "change yield from 5.60 to 5.00\nhold 0.50 in bonds\nhold 0.50 in shares")
test_both_languages(support_vectors "boundary at p1 = 2.00, margin 1.00, hinge loss 2.50 from 1 point")
test_both_languages(swerving "inputs within their limits. clears the post. back within 0.1 of the lane")
test_both_languages(elastic_sqp "x = -0.7071 -0.7071")

test_output("nearest_point prints both solutions" "optimal at 1 1\noptimal at 2.5 2.5, violation 3" nearest_point)
test_output("from_c prints both solutions"
            "optimal at 1.00 1.00, violation 0.00\ninfeasible at 2.00 1.00, violation 1.00" from_c)
add_test(NAME "the example factor_model finds an optimum" COMMAND factor_model 500)
add_test(NAME "the example tune_family solves problems that it has not seen" COMMAND tune_family 2 30)

if(CMAKE_Fortran_COMPILER)
  add_executable(from_fortran "${PROJECT_SOURCE_DIR}/include/l1qp/l1qp.f90" from_fortran.f90)
  target_link_libraries(from_fortran PRIVATE l1qp::c)
  if(CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
    target_compile_options(from_fortran PRIVATE -std=f2018 -Wall $<$<BOOL:${L1QP_WARNINGS_AS_ERRORS}>:-Werror>)
  endif()
  if(L1QP_SANITIZE)
    target_link_options(from_fortran PRIVATE -fsanitize=address,undefined)
  endif()
  test_output("from_fortran prints its solution"
              "optimal at 1.50 0.50, objective 2.25\nthe row is on its upper limit, with the multiplier -1.50" from_fortran)
else()
  message(STATUS "There is no Fortran compiler, so that example is not built")
endif()
