l1qp_sources(analysis_report.cpp comparison_output.cpp comparison_tables.cpp conflict_report.cpp families.cpp
  history.cpp html.cpp html_report.cpp path_csv.cpp phrases.cpp plain_text.cpp plot.cpp
  result_report.cpp tuning_report.cpp)
