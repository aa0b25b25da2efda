l1qp_sources(analysis_report.cpp comparison_output.cpp comparison_tables.cpp conflict_report.cpp families.cpp
  history.cpp html.cpp html_report.cpp index_map.cpp path_csv.cpp phrases.cpp plain_text.cpp plot.cpp
  repair_report.cpp result_report.cpp sensitivity_report.cpp tuning_report.cpp)
