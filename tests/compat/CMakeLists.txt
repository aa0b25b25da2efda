# Each program poses a problem as a user of that solver would, and stops with an error on a wrong result.
foreach(source e04mfc.c e04nqf.f90 nag_cpp.cpp nag_qp.f90 own_product.f90 qpa.f90 qpa_c.c qpopt.f)
  cmake_path(GET source STEM name)
  add_executable(${name}_program ${source})
  target_link_libraries(${name}_program PRIVATE l1qp::compat)
  target_compile_options(${name}_program PRIVATE -O0)
  target_link_options(${name}_program PRIVATE $<TARGET_PROPERTY:l1qp_flags,INTERFACE_LINK_OPTIONS>)
  add_test(NAME "a program written for ${name} links and gets its results" COMMAND ${name}_program)
endforeach()
