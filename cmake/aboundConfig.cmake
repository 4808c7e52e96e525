# What find_package(abound) reads: the executable abound::abound, and abound_add_kernels.

include(${CMAKE_CURRENT_LIST_DIR}/aboundTargets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/AboundKernels.cmake)
