target_sources(l1qp_formats PRIVATE
  basis/basis_reader.cpp basis/basis_writer.cpp compression.cpp csv.cpp draft.cpp formats.cpp json/json_fields.cpp
  json/json_problem.cpp json/json_writer.cpp json/result_reader.cpp lp/lp_reader.cpp lp/lp_tokens.cpp lp/lp_writer.cpp
  mps/mps_reader.cpp mps/mps_records.cpp mps/mps_row.cpp mps/mps_writer.cpp name_patterns.cpp name_table.cpp number.cpp output_file.cpp
  problem_file.cpp problem_text.cpp qplib/qplib_reader.cpp qplib/qplib_writer.cpp text_file.cpp weights_reader.cpp)
if(L1QP_FUZZ)
  # Traced and unoptimised, the search for the nearest name would take most of a fuzzer's time.
  set_source_files_properties(name_table.cpp TARGET_DIRECTORY l1qp_formats PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                              COMPILE_OPTIONS "-O2;-fno-sanitize=fuzzer-no-link")
endif()
