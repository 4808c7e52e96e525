abound_library(runtime Boost::headers ${MPFR_LIBRARY} ${GMP_LIBRARY})
