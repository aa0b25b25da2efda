l1qp_component(model
  SOURCES constraints.cpp model.cpp monitor.cpp names.cpp products.cpp residuals.cpp validate.cpp
  USES fmt::fmt)
