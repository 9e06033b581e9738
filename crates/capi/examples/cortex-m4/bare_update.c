// The smallest update: bare packets, from a link that numbers and checks them and names the image.
// It takes any image of up to 200 KiB, survives the loss of a tenth of that many packets, and
// continues after a power cut. Nothing is authenticated, so only the bootloader can refuse an
// image.

#include <streamcode.h>

#include "board.h"
#include "store.h"
#include PLAN_HEADER

// The field multiplications between two visits to the radio.
#define WORK_LIMIT 1000

static struct {
    uint32_t image, number;
    uint8_t payload[STREAMCODE_PACKET_BYTES];
} packet;

static streamcode_listener listener;
static streamcode_listener_options options;
static uint8_t buffer[BOARD_PAGE_BYTES + STREAMCODE_BUFFER_BYTES];

static streamcode_status start(const streamcode_checkpoint *checkpoint) {
    options.ticket = STREAMCODE_TICKET;
    options.page_bytes = BOARD_PAGE_BYTES;
    options.identifier = packet.image;
    options.checkpoint = checkpoint;
    return streamcode_listener_init_bare(&listener, &options, buffer, sizeof buffer, store_handle,
                                         NULL);
}

static streamcode_status hear(void) {
    streamcode_status status = streamcode_listener_offer_bare(
        &listener, packet.number, packet.payload, sizeof packet.payload);
    while (status == STREAMCODE_WORK_DUE) {
        board_radio_serve();
        status = streamcode_listener_work(&listener, WORK_LIMIT);
    }
    return store_is_behind() || status == STREAMCODE_DONE ? store_save(&listener, status) : status;
}

int main(void) {
    streamcode_status status = STREAMCODE_OK;
    for (bool is_first = true;
         status == STREAMCODE_OK && board_radio_read(&packet, sizeof packet) == sizeof packet;
         is_first = false) {
        if (is_first || packet.image != options.identifier) {
            status = start(store_load());
        }
        if (status == STREAMCODE_ERROR_OTHER_STREAM) {
            status = store_save(&listener, start(NULL));
        }
        if (status == STREAMCODE_OK) {
            status = hear();
        }
    }
    if (status == STREAMCODE_OK) {
        // The radio has gone silent, and the listener can say why that was too soon.
        status = streamcode_listener_finish(&listener);
    }
    return status == STREAMCODE_DONE ? 0 : -status;
}
