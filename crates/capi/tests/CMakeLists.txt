# The tests of an installed library, on a host or on the emulated Cortex-M4.
cmake_minimum_required(VERSION 3.21)
project(streamcode_tests LANGUAGES C)
find_package(streamcode REQUIRED)
enable_testing()

set(LINKAGE static CACHE STRING "The library to test: static or shared")
set(RUNNER "" CACHE STRING "The command that runs each test, as a list")

set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Werror)
link_libraries(streamcode::${LINKAGE})

set(tests receiver listener coded flash decoder reed_solomon shards stored)
set(support support.c)
if(CMAKE_SYSTEM_NAME MATCHES "^Generic")
    list(APPEND support vectors.c)
    add_link_options(--specs=rdimon.specs LINKER:--section-start=.vectors=0 LINKER:-u,vectors)
else()
    list(APPEND tests plan live)
endif()

file(GLOB stored ${CMAKE_CURRENT_SOURCE_DIR}/../../stream/tests/*/stored/*.stream)
list(JOIN stored "\n" stored)
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/stored.txt "${stored}\n")

foreach(test ${tests})
    add_executable(${test} ${test}.c ${support})
    add_test(NAME ${test} COMMAND ${RUNNER} $<TARGET_FILE:${test}>)
    set_tests_properties(${test} PROPERTIES TIMEOUT 300)
endforeach()
