abound_library(ir abound_runtime fmt::fmt)
