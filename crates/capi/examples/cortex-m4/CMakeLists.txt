# Configure with --toolchain toolchain.cmake, or for a Cortex-M0 with toolchain-m0.cmake.
cmake_minimum_required(VERSION 3.21)
project(streamcode_cortex_m4 LANGUAGES C)
add_subdirectory(../.. streamcode)

set(CMAKE_C_STANDARD 99)
add_compile_options(-Wall -Wextra -Werror -ffreestanding)
# There is no C library, so these would not link if they used the heap.
add_link_options(-nostdlib -T ${CMAKE_CURRENT_SOURCE_DIR}/board.ld)
link_libraries(streamcode::static)

function(add_program name plan)
    add_executable(${name} ${ARGN} board.c semihosting.c)
    target_compile_definitions(${name} PRIVATE PLAN_HEADER="${plan}_plan.h")
endfunction()

# A program, and the same one with the meter between it and the library.
function(add_metered_program name plan)
    add_program(${name} ${plan} ${ARGN})
    add_program(${name}_metered ${plan} ${ARGN} meter.c)
    target_link_options(${name}_metered PRIVATE LINKER:--wrap=main)
    foreach(function listener_init_keyed listener_init_coded listener_init_bare
            listener_offer listener_offer_bare listener_work listener_get_checkpoint
            carousel_init_keyed carousel_packet decoder_init_named decoder_push decoder_finish)
        target_link_options(${name}_metered PRIVATE LINKER:--wrap=streamcode_${function})
    endforeach()
endfunction()

if(STREAMCODE_RUST_TARGET MATCHES "^thumbv6m")
    add_program(small_update small_update bare_update.c store.c)
else()
    add_metered_program(update update update.c store.c)
    add_metered_program(keyed_update keyed_update update.c store.c)
    add_metered_program(bare_update bare_update bare_update.c store.c)
    add_metered_program(downlink keyed_update downlink.c)
    add_metered_program(noisy_link noisy_link noisy_link.c)
endif()
