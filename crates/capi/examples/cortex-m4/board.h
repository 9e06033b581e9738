// What the examples need of the hardware. A real board replaces board.c and board.ld.

#ifndef BOARD_H
#define BOARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <streamcode.h>

// The unit in which flash is erased, and the room for an image.
#define BOARD_PAGE_BYTES 256u
#define BOARD_IMAGE_BYTES 204800u

// The slot for an image, and two pages for the state of an update.
enum board_area { BOARD_IMAGE, BOARD_STATE };

// Waits for up to `room` bytes from the radio. Returns how many came, or 0 once it is silent.
size_t board_radio_read(void *bytes, size_t room);

// Moves whatever the radio holds to the queue that board_radio_read takes from.
void board_radio_serve(void);

bool board_radio_send(const void *bytes, size_t length);

// Erases the page that starts at `offset`, and programs its first `length` bytes. The power may
// fail at any point of that.
bool board_flash_write_page(enum board_area area, uint32_t offset, const void *bytes,
                            size_t length);

bool board_flash_read(enum board_area area, uint32_t offset, void *bytes, size_t length);

// Writes after the bytes last written to the image, which must have been erased.
bool board_flash_append(const void *bytes, size_t length);

// Asks the bootloader to check the signature of the image at the next reset, and then to install
// it.
bool board_request_install(uint32_t image_bytes);

// The key that the device was provisioned with.
void board_read_key(streamcode_key *key);

// A number that is greater than at every earlier call, even before a reset.
uint64_t board_next_serial(void);

// Bytes that an attacker cannot know.
void board_random(void *bytes, size_t length);

#endif
