#include "store.h"

#include "board.h"

// Records go to the two pages of the state in turn, so a power cut can spoil only the newer one.
typedef struct {
    // The checkpoint checks itself, and the complement checks the count.
    uint32_t count, complement;
    streamcode_checkpoint checkpoint;
} record;

static record saved;
static bool is_behind;

static bool read_record(uint32_t page) {
    return board_flash_read(BOARD_STATE, page * BOARD_PAGE_BYTES, &saved, sizeof saved) &&
           saved.complement == ~saved.count &&
           streamcode_checkpoint_read(&saved.checkpoint, NULL) == STREAMCODE_OK;
}

static bool write_record(void) {
    saved.complement = ~++saved.count;
    is_behind = false;
    return board_flash_write_page(BOARD_STATE, saved.count % 2 * BOARD_PAGE_BYTES, &saved,
                                  sizeof saved);
}

const streamcode_checkpoint *store_load(void) {
    uint32_t newest = 0;
    for (uint32_t page = 0; page < 2; page++) {
        if (read_record(page) && saved.count > newest) {
            newest = saved.count;
        }
    }
    if (newest > 0 && read_record(newest % 2)) {
        return &saved.checkpoint;
    }
    saved.count = 0;
    return NULL;
}

int store_handle(void *context, const streamcode_event *event) {
    (void)context;
    if (event->kind != STREAMCODE_EVENT_DATA) {
        return 0;
    }
    // A new image is about to overwrite the pages that the stored checkpoint vouches for.
    if (event->offset == 0 && saved.count > 0 &&
        (streamcode_checkpoint_rewind(&saved.checkpoint) != STREAMCODE_OK || !write_record())) {
        return -1;
    }
    is_behind = true;
    bool fits = event->offset + event->length <= BOARD_IMAGE_BYTES;
    return fits && board_flash_write_page(BOARD_IMAGE, event->offset, event->bytes, event->length)
               ? 0
               : -1;
}

streamcode_status store_save(streamcode_listener *listener, streamcode_status status) {
    streamcode_checkpoint_summary summary;
    bool was_done = saved.count > 0 &&
                    streamcode_checkpoint_read(&saved.checkpoint, &summary) == STREAMCODE_OK &&
                    summary.done;
    if (status < 0 ||
        streamcode_listener_get_checkpoint(listener, &saved.checkpoint) != STREAMCODE_OK ||
        streamcode_checkpoint_read(&saved.checkpoint, &summary) != STREAMCODE_OK) {
        return status;
    }
    // The request comes first, because a run that is stored as done is never received again.
    bool is_new_image = summary.done && (is_behind || !was_done);
    bool is_ok = (!is_new_image || board_request_install(summary.offset)) && write_record();
    return is_ok ? status : STREAMCODE_ERROR_SINK;
}

bool store_is_behind(void) {
    return is_behind;
}
