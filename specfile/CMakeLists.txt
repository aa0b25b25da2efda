l1qp_component(specfile
  SOURCES editor.cpp keywords.cpp reader.cpp value.cpp writer.cpp
  USES l1qp_model l1qp_io fmt::fmt)
