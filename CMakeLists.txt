cmake_minimum_required(VERSION 3.25)

# Inside another project, abound is a build tool: it is built on its own, with its own compiler.
if(NOT CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  include(${CMAKE_CURRENT_LIST_DIR}/cmake/Subproject.cmake)
  return()
endif()

# Soundness rests on Clang's strict floating-point mode, and the runtime is embedded as its bitcode.
if(NOT CMAKE_CXX_COMPILER AND NOT DEFINED ENV{CXX})
  find_program(CMAKE_CXX_COMPILER clang++-19 REQUIRED)
  find_program(CMAKE_C_COMPILER clang-19 REQUIRED)
endif()
project(abound VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Compiler and interpreter for Taylor polynomial enclosures")

option(ABOUND_TESTS "Build the tests" ON)
option(ABOUND_BENCHMARKS "Build the benchmarks" ON)
option(ABOUND_PYTHON_MODULE "Build the Python package, for a Python that has nanobind" OFF)
include(cmake/Toolchain.cmake)
include(cmake/Dependencies.cmake)

foreach(folder runtime ir codegen solvers api grammar frontend tools)
  add_subdirectory(${folder})
endforeach()
if(ABOUND_PYTHON_MODULE)
  add_subdirectory(python)
endif()
if(ABOUND_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
if(ABOUND_BENCHMARKS)
  add_subdirectory(bench)
endif()
if(NOT SKBUILD)
  include(cmake/Packaging.cmake)
endif()
