l1qp_component(preprocess
  SOURCES reduction.cpp scaling.cpp
  USES l1qp_model)
