l1qp_component(io
  SOURCES analysis_findings.cpp basis_reader.cpp basis_writer.cpp comparison_output.cpp csv.cpp history.cpp html.cpp
          html_report.cpp json_writer.cpp mps_draft.cpp mps_reader.cpp mps_records.cpp mps_writer.cpp name_table.cpp
          number.cpp output_file.cpp path_csv.cpp phrases.cpp plot.cpp result_findings.cpp result_reader.cpp
          text_file.cpp weights_reader.cpp
  USES l1qp_model fmt::fmt nlohmann_json::nlohmann_json ZLIB::ZLIB)
