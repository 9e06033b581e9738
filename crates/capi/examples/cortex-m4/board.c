// An emulated board, whose radio, flash and secrets are files of the host. journal.bin gets the
// offset of each page of the image that is written.

#include "board.h"

#include <stdint.h>
#include <stdlib.h>

#include "semihosting.h"

// The exit status of a panic or a fault. The examples exit with a status of the library, negated.
#define CRASHED 100
// The exit status of a power cut, plus the area that was being written.
#define POWER_FAILED 101

// From board.ld.
extern uint32_t board_data_start[], board_data_end[], board_data_image[];
extern uint32_t board_bss_start[], board_bss_end[], board_stack_top[];

int main(void);
void board_reset(void);

static int radio, journal, areas[2];

// The bytes that each area takes before the power fails, from power.bin.
static uint32_t power_left[2] = {UINT32_MAX, UINT32_MAX};

static void read_file(const char *name, void *bytes, size_t length) {
    if (host_read(host_open(name, HOST_READ), bytes, length) != length) {
        abort();
    }
}

size_t board_radio_read(void *bytes, size_t room) {
    return host_read(radio, bytes, room);
}

void board_radio_serve(void) {
    // A file waits for its reader.
}

bool board_radio_send(const void *bytes, size_t length) {
    return host_write(radio, bytes, length);
}

bool board_flash_write_page(enum board_area area, uint32_t offset, const void *bytes,
                            size_t length) {
    static const uint32_t erased[] = {~0u, ~0u, ~0u, ~0u, ~0u, ~0u, ~0u, ~0u};
    int file = areas[area];
    bool is_ok = offset % BOARD_PAGE_BYTES == 0 && host_seek(file, offset);
    for (size_t done = 0; done < BOARD_PAGE_BYTES; done += sizeof erased) {
        is_ok = is_ok && host_write(file, erased, sizeof erased);
    }
    if (area == BOARD_IMAGE) {
        host_write(journal, &offset, sizeof offset);
    }
    size_t programmed = length < power_left[area] ? length : power_left[area];
    is_ok = is_ok && host_seek(file, offset) && host_write(file, bytes, programmed);
    if (programmed < length) {
        host_exit(POWER_FAILED + area);
    }
    power_left[area] -= length;
    return is_ok;
}

bool board_flash_read(enum board_area area, uint32_t offset, void *bytes, size_t length) {
    return host_seek(areas[area], offset) && host_read(areas[area], bytes, length) == length;
}

bool board_flash_append(const void *bytes, size_t length) {
    return host_write(areas[BOARD_IMAGE], bytes, length);
}

bool board_request_install(uint32_t image_bytes) {
    return host_write(host_open("install.bin", HOST_WRITE), &image_bytes, sizeof image_bytes);
}

void board_read_key(streamcode_key *key) {
    read_file("key.bin", key, sizeof *key);
}

uint64_t board_next_serial(void) {
    uint64_t serial;
    read_file("serial.bin", &serial, sizeof serial);
    serial++;
    if (!host_write(host_open("serial.bin", HOST_WRITE), &serial, sizeof serial)) {
        abort();
    }
    return serial;
}

void board_random(void *bytes, size_t length) {
    read_file("noise.bin", bytes, length);
}

// The library calls this if it panics.
void abort(void) {
    host_exit(CRASHED);
}

static size_t words_between(const uint32_t *start, const uint32_t *end) {
    return ((uintptr_t)end - (uintptr_t)start) / sizeof *start;
}

void board_reset(void) {
    for (size_t i = 0; i < words_between(board_data_start, board_data_end); i++) {
        board_data_start[i] = board_data_image[i];
    }
    for (size_t i = 0; i < words_between(board_bss_start, board_bss_end); i++) {
        board_bss_start[i] = 0;
    }
    radio = host_open("radio.bin", HOST_UPDATE);
    journal = host_open("journal.bin", HOST_WRITE);
    areas[BOARD_IMAGE] = host_open("flash.bin", HOST_UPDATE);
    areas[BOARD_STATE] = host_open("state.bin", HOST_UPDATE);
    host_read(host_open("power.bin", HOST_READ), power_left, sizeof power_left);
    host_exit(main());
}

// After the stack's top, which board.ld puts first: reset, NMI and hard fault.
__attribute__((section(".vectors"), used)) static void (*const vectors[])(void) = {board_reset,
                                                                                   abort, abort};
