# A project of its own that uses abound. See docs/install.md.
cmake_minimum_required(VERSION 3.25)
project(line_search C)

set(FETCH_ABOUND_FROM "" CACHE STRING "A git URL to build abound from, if it is not installed")
if(FETCH_ABOUND_FROM)
  include(FetchContent)
  FetchContent_Declare(abound GIT_REPOSITORY ${FETCH_ABOUND_FROM} GIT_TAG main)
  FetchContent_MakeAvailable(abound)
else()
  find_package(abound REQUIRED)
endif()

add_executable(line_search line_search.c)
abound_add_kernels(line_search loss.ab)
