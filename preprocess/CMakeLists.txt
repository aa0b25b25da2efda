l1qp_component(preprocess
  NUMERICAL reduction.cpp scaling.cpp
  USES l1qp_model)
