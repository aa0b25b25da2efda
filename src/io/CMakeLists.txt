l1qp_component(io
  SOURCES analysis_findings.cpp basis_reader.cpp basis_writer.cpp comparison_output.cpp csv.cpp draft.cpp formats.cpp
          history.cpp html.cpp html_report.cpp json_fields.cpp json_problem.cpp json_writer.cpp lp_reader.cpp
          lp_tokens.cpp lp_writer.cpp mps_reader.cpp mps_records.cpp mps_row.cpp mps_writer.cpp name_table.cpp
          number.cpp output_file.cpp path_csv.cpp phrases.cpp plain_text.cpp plot.cpp problem_file.cpp
          problem_text.cpp qplib_reader.cpp qplib_writer.cpp result_findings.cpp result_reader.cpp text_file.cpp
          weights_reader.cpp
  USES l1qp_model l1qp_fmt nlohmann_json::nlohmann_json ZLIB::ZLIB)
if(L1QP_FUZZ)
  # Traced and unoptimised, the search for the nearest name would take most of a fuzzer's time.
  set_source_files_properties(name_table.cpp PROPERTIES COMPILE_OPTIONS "-O2;-fno-sanitize=fuzzer-no-link")
endif()
