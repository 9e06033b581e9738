// An image and its checkpoint in flash, kept consistent whenever the power fails.

#ifndef STORE_H
#define STORE_H

#include <streamcode.h>

// Reads the newest intact checkpoint from flash. Returns null if there is none.
const streamcode_checkpoint *store_load(void);

// The listener's handler, which writes each page of the image.
int store_handle(void *context, const streamcode_event *event);

// Stores the listener's checkpoint. Call it between the listener's other calls, with the status of
// the last, which is returned unless flash fails. When that is DONE, it hands over the image.
streamcode_status store_save(streamcode_listener *listener, streamcode_status status);

// Whether pages have been written since the last checkpoint.
bool store_is_behind(void);

#endif
