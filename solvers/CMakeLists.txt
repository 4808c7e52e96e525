abound_library(solvers abound_codegen TBB::tbb)
