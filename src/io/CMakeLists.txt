l1qp_component(io
  SOURCES mps_draft.cpp mps_reader.cpp mps_records.cpp name_table.cpp number.cpp result_json.cpp text_file.cpp
  USES l1qp_model fmt::fmt nlohmann_json::nlohmann_json ZLIB::ZLIB)
