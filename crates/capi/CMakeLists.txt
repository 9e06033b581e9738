# Builds the library with cargo. Add this folder to a project, or install it and use find_package or
# pkg-config. The targets are streamcode::static and, except on bare metal, streamcode::shared.
cmake_minimum_required(VERSION 3.19)
project(streamcode LANGUAGES C)
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

if(CMAKE_SYSTEM_NAME MATCHES "^Generic")
    set(is_hosted FALSE)
    set(default_profile firmware)
else()
    set(is_hosted TRUE)
    set(default_profile release)
endif()

find_program(STREAMCODE_CARGO cargo REQUIRED)
set(STREAMCODE_RUST_TARGET "" CACHE STRING "Rust's name for the target, if it is not this machine")
set(STREAMCODE_PROFILE ${default_profile} CACHE STRING "The profile that cargo builds with")
set(STREAMCODE_CARGO_DIR ${CMAKE_CURRENT_BINARY_DIR}/cargo CACHE PATH "Where cargo builds")
if(CMAKE_CROSSCOMPILING AND NOT STREAMCODE_RUST_TARGET)
    message(FATAL_ERROR "Set STREAMCODE_RUST_TARGET, such as thumbv7em-none-eabi for a Cortex-M4")
endif()

execute_process(COMMAND ${STREAMCODE_CARGO} pkgid
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    OUTPUT_VARIABLE package_id
    OUTPUT_STRIP_TRAILING_WHITESPACE
    COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+[^@#]*$" version ${package_id})
# Before 1.0, a new minor version may break compatibility. build.rs has the same rule.
string(REGEX MATCH "^(0\\.)?[0-9]+" abi_version ${version})
if(version MATCHES "^0\\.")
    set(compatibility SameMinorVersion)
else()
    set(compatibility SameMajorVersion)
endif()

# The build. Cargo knows when there is nothing to do.

string(REGEX REPLACE "^dev$" debug profile_dir ${STREAMCODE_PROFILE})
get_filename_component(built ${STREAMCODE_CARGO_DIR}/${STREAMCODE_RUST_TARGET}/${profile_dir} ABSOLUTE)
set(static_name ${CMAKE_STATIC_LIBRARY_PREFIX}streamcode${CMAKE_STATIC_LIBRARY_SUFFIX})
set(shared_name ${CMAKE_SHARED_LIBRARY_PREFIX}streamcode${CMAKE_SHARED_LIBRARY_SUFFIX})
set(library_dir ${CMAKE_CURRENT_BINARY_DIR}/lib)
set(libraries ${library_dir}/${static_name})
set(soname ${shared_name})
if(NOT is_hosted OR CMAKE_SYSTEM_NAME STREQUAL "Linux")
    # Rust's archive also exports its runtime, its own sqrt and the like, which would clash with
    # the program's.
    set(copy_libraries COMMAND ${CMAKE_COMMAND} -DLINKER=${CMAKE_LINKER} -DOBJCOPY=${CMAKE_OBJCOPY}
        -DAR=${CMAKE_AR} -DINPUT=${built}/${static_name} -DOUTPUT=${library_dir}/${static_name}
        -P ${CMAKE_CURRENT_SOURCE_DIR}/cmake/hide-symbols.cmake)
    string(APPEND soname .${abi_version})
else()
    set(copy_libraries
        COMMAND ${CMAKE_COMMAND} -E copy_if_different ${built}/${static_name} ${library_dir})
endif()
if(is_hosted)
    set(cargo_arguments build)
    set(system_libraries pthread ${CMAKE_DL_LIBS} m)
    list(APPEND libraries ${library_dir}/${soname})
    list(APPEND copy_libraries
        COMMAND ${CMAKE_COMMAND} -E copy_if_different ${built}/${shared_name} ${library_dir}/${soname})
    if(NOT soname STREQUAL shared_name)
        list(APPEND libraries ${library_dir}/${shared_name})
        list(APPEND copy_libraries
            COMMAND ${CMAKE_COMMAND} -E create_symlink ${soname} ${library_dir}/${shared_name})
    endif()
else()
    set(cargo_arguments rustc --crate-type staticlib)
    set(system_libraries)
endif()
if(STREAMCODE_RUST_TARGET)
    list(APPEND cargo_arguments --target ${STREAMCODE_RUST_TARGET})
endif()
add_custom_target(streamcode_cargo ALL
    COMMAND ${STREAMCODE_CARGO} ${cargo_arguments} --locked --profile ${STREAMCODE_PROFILE}
        --target-dir ${STREAMCODE_CARGO_DIR}
    COMMAND ${CMAKE_COMMAND} -E make_directory ${library_dir}
    ${copy_libraries}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    BYPRODUCTS ${libraries}
    USES_TERMINAL VERBATIM)

# The targets, for a project that has added this folder.

set(include_dir ${CMAKE_CURRENT_SOURCE_DIR}/include)
configure_file(cmake/streamcode-config.cmake.in in-tree.cmake @ONLY)
include(${CMAKE_CURRENT_BINARY_DIR}/in-tree.cmake)
add_dependencies(streamcode::static streamcode_cargo)
if(is_hosted)
    add_dependencies(streamcode::shared streamcode_cargo)
endif()

# The installation. Its files find each other by relative paths, so it can be moved.

file(RELATIVE_PATH to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
set(library_dir "\${CMAKE_CURRENT_LIST_DIR}/../..")
set(include_dir "${library_dir}/${to_include}")
list(TRANSFORM system_libraries PREPEND -l OUTPUT_VARIABLE system_flags)
list(JOIN system_flags " " system_flags)
configure_file(cmake/streamcode-config.cmake.in streamcode-config.cmake @ONLY)
configure_file(cmake/streamcode.pc.in streamcode.pc @ONLY)
write_basic_package_version_file(streamcode-config-version.cmake
    VERSION ${version} COMPATIBILITY ${compatibility})

install(FILES include/streamcode.h TYPE INCLUDE)
install(FILES ${libraries} TYPE LIB)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/streamcode.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES
    ${CMAKE_CURRENT_BINARY_DIR}/streamcode-config.cmake
    ${CMAKE_CURRENT_BINARY_DIR}/streamcode-config-version.cmake
    DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/streamcode)
