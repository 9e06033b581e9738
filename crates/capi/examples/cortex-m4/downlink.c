// Sends one lap of a 200 KiB picture from flash, under a key, with no heap.

#include <streamcode.h>

#include "board.h"
#include PLAN_HEADER

static streamcode_carousel carousel;
static uint8_t buffer[STREAMCODE_CAROUSEL_BUFFER_BYTES];

static int read_picture(void *context, uint64_t offset, uint8_t *bytes, size_t length) {
    (void)context;
    return board_flash_read(BOARD_IMAGE, offset, bytes, length) ? 0 : -1;
}

int main(void) {
    streamcode_key key;
    board_read_key(&key);
    streamcode_status status =
        streamcode_carousel_init_keyed(&carousel, STREAMCODE_TICKET, &key, board_next_serial(),
                                       buffer, sizeof buffer, read_picture, NULL);
    streamcode_key_wipe(&key);
    for (uint32_t number = 0; status == STREAMCODE_OK && number < STREAMCODE_PACKETS; number++) {
        streamcode_packet packet;
        status = streamcode_carousel_packet(&carousel, number, &packet);
        if (status == STREAMCODE_OK && !board_radio_send(packet.bytes, packet.length)) {
            status = STREAMCODE_ERROR_SINK;
        }
    }
    streamcode_carousel_end(&carousel);
    return -status;
}
