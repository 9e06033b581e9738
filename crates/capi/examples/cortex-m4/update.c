// Takes an encrypted firmware image from a radio, and writes it to flash in pages. It continues
// after a power cut, and refuses a run that is older than the last one that it began.
//
// With update_plan.h, any tenth of the frames may be lost, and each bit flips with probability
// 0.1%. With keyed_update_plan.h the frames have no code against noise, but state their own plan,
// so the same firmware takes any image whose plan fits its buffer.

#include <streamcode.h>

#include "board.h"
#include "store.h"
#include PLAN_HEADER

// The field multiplications between two visits to the radio.
#define WORK_LIMIT 1000
#define LONGEST_FRAME 222

// Each of these links only the code for its own kind of frame.
#ifdef STREAMCODE_FRAME_DECODER
#define INIT streamcode_listener_init_coded
#else
#define INIT streamcode_listener_init_keyed
#endif

static streamcode_listener listener;
static uint8_t buffer[BOARD_PAGE_BYTES + 16384];
static uint8_t input[64];
static bool has_newer_run;

static int handle(void *context, const streamcode_event *event) {
    // Under a key, a rival is an authentic stream whose serial is not lower.
    has_newer_run |= event->kind == STREAMCODE_EVENT_RIVAL;
    return store_handle(context, event);
}

static streamcode_status start(void) {
    static streamcode_key key;
    static streamcode_listener_options options = {
        .key = &key,
        .page_bytes = BOARD_PAGE_BYTES,
#ifdef STREAMCODE_FRAME_DECODER
        .ticket = STREAMCODE_TICKET,
        .frame_decoder = STREAMCODE_FRAME_DECODER,
#else
        .longest_frame = LONGEST_FRAME,
#endif
    };
    // The checkpoint also holds the serial below which every run is refused.
    options.checkpoint = store_load();
    has_newer_run = false;
    board_read_key(&key);
    streamcode_status status = INIT(&listener, &options, buffer, sizeof buffer, handle, NULL);
    streamcode_key_wipe(&key);
    return status;
}

static streamcode_status hear(const uint8_t *bytes, size_t length) {
    streamcode_status status = STREAMCODE_OK;
    for (size_t taken; status == STREAMCODE_OK && length > 0; bytes += taken, length -= taken) {
        status = streamcode_listener_offer(&listener, bytes, length, &taken);
        while (status == STREAMCODE_WORK_DUE) {
            board_radio_serve();
            status = streamcode_listener_work(&listener, WORK_LIMIT);
        }
    }
    return status;
}

int main(void) {
    streamcode_status status = start();
    size_t length;
    while (status == STREAMCODE_OK && (length = board_radio_read(input, sizeof input)) > 0) {
        status = hear(input, length);
        if (store_is_behind() || has_newer_run || status == STREAMCODE_DONE) {
            status = store_save(&listener, status);
        }
        // The checkpoint is now the start of the newer run.
        if (has_newer_run && status == STREAMCODE_OK) {
            status = start();
        }
    }
    if (status == STREAMCODE_OK) {
        // The radio has gone silent, and the listener can say why that was too soon.
        status = store_save(&listener, streamcode_listener_finish(&listener));
    }
    streamcode_listener_end(&listener);
    return status == STREAMCODE_DONE ? 0 : -status;
}
