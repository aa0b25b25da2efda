add_library(l1qp_compat SHARED
  dense_call.cpp e04mfc.cpp e04nqf.cpp nag_error.cpp qpopt.cpp units.cpp
  "${PROJECT_SOURCE_DIR}/include/l1qp/l1qp.f90" c_calls.f90 galahad_qpa.f90 galahad_qpa_c.f90 galahad_symbols.f90
  nag_library.f90 nag_qp.f90 unit_io.f90)
add_library(l1qp::compat ALIAS l1qp_compat)

set(modules "${CMAKE_CURRENT_BINARY_DIR}/modules")
file(MAKE_DIRECTORY "${modules}")
set_target_properties(l1qp_compat PROPERTIES OUTPUT_NAME l1qp-compat EXPORT_NAME compat Fortran_MODULE_DIRECTORY "${modules}"
                                             VERSION ${PROJECT_VERSION} SOVERSION ${L1QP_SOVERSION} INSTALL_RPATH "$ORIGIN")
target_include_directories(l1qp_compat PRIVATE "${PROJECT_SOURCE_DIR}/src"
                           PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include/l1qp-compat;${modules}>")
target_link_libraries(l1qp_compat PRIVATE l1qp_shared $<BUILD_INTERFACE:l1qp_headers>)
target_link_options(l1qp_compat PRIVATE $<TARGET_PROPERTY:l1qp_flags,INTERFACE_LINK_OPTIONS>)
# It only copies arrays, so it is not worth optimising.
target_compile_options(l1qp_compat PRIVATE -O1
  $<$<COMPILE_LANGUAGE:CXX>:$<TARGET_PROPERTY:l1qp_flags,INTERFACE_COMPILE_OPTIONS>>
  $<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-std=f2018 -Wall -frecursive $<$<BOOL:${L1QP_WARNINGS_AS_ERRORS}>:-Werror>>)
