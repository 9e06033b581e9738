// The stored streams of every release, which were made on x86-64. stored.txt lists their paths.
//
// Each is damaged, decoded and encoded again. Only the right message gives the same stream.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support.h"

// The longest range that a linear plan's buffer is sure to hold.
#define RANGE_BYTES 32

// The serial of the keyed streams.
#define SERIAL 77

static bytes read_file(const char *path) {
    FILE *file = fopen(path, "rb");
    CHECK(file != NULL);
    bytes content = {NULL, 0};
    uint8_t piece[4096];
    size_t length;
    while ((length = fread(piece, 1, sizeof piece, file)) > 0) {
        append(&content, piece, length);
    }
    fclose(file);
    return content;
}

static streamcode_plan read_plan(const char *stream_path) {
    char path[FILENAME_MAX + sizeof ".plan"];
    snprintf(path, sizeof path, "%s.plan", stream_path);
    bytes text = read_file(path);
    append(&text, (const uint8_t *)"", 1);
    streamcode_plan plan = plan_of((const char *)text.at);
    free(text.at);
    return plan;
}

static void receive(const streamcode_plan *plan, bytes stream, bytes buffer, bytes *message) {
    static streamcode_receiver receiver;
    EXPECT(OK, streamcode_receiver_init(&receiver, plan->ticket, 0, buffer.at, buffer.length,
                                        collect, message));
    EXPECT(DONE, push_packets(&receiver, plan, stream, plan->budget));
}

static void listen(const streamcode_plan *plan, bytes stream, bytes buffer, bytes *message) {
    static streamcode_listener listener;
    streamcode_key key = stored_key();
    streamcode_listener_options options = {.ticket = plan->ticket,
                                           .frame_decoder = &streamcode_frame_decoder_any};
    if (link_of(plan).keyed) {
        options.key = &key;
        options.flags = STREAMCODE_ONLY_SERIAL;
        options.serial = SERIAL;
    }
    EXPECT(OK, streamcode_listener_init(&listener, &options, buffer.at, buffer.length, collect_data,
                                        message));
    size_t lost = plan->budget * plan->packet_bytes;
    EXPECT(OK, streamcode_listener_skip(&listener, lost));
    EXPECT(DONE, streamcode_listener_push(&listener, stream.at + lost, stream.length - lost));
}

static void decode(const streamcode_plan *plan, bytes stream, bytes buffer, bytes *message) {
    static streamcode_decoder decoder;
    size_t step = strstr(plan->ticket, "-linear-") ? RANGE_BYTES : plan->message_bytes;
    flip(stream, plan->budget);
    for (size_t first = 0; first < plan->message_bytes; first += step) {
        size_t end = smaller(first + step, plan->message_bytes);
        EXPECT(OK, streamcode_decoder_init_range(&decoder, plan->ticket, first, end, SECRET,
                                                 buffer.at, buffer.length, collect, message));
        EXPECT(DONE, push_stream(&decoder, stream, NULL));
    }
    // The same flips put the stream back.
    flip(stream, plan->budget);
}

static void check_stream(const streamcode_plan *plan, const char *path) {
    bytes stream = read_file(path);
    bytes buffer = random_bytes(plan->buffer_bytes, 1);
    bytes message = {NULL, 0};
    streamcode_link_plan link = link_of(plan);
    if (link.keyed || link.coded) {
        listen(plan, stream, buffer, &message);
    } else {
        (plan->packet_bytes > 0 ? receive : decode)(plan, stream, buffer, &message);
    }
    bytes again =
        link.keyed ? encode_keyed(plan->ticket, SERIAL, message, 1) : encode(plan, message);
    if ((link.keyed || link.coded) && plan->stream_bytes == STREAMCODE_ENDLESS) {
        // A transmitter sends a full word before it can know that the word is the last, so the ends
        // may differ. Every frame still holds a hash of the whole message.
        again.length = stream.length /= 2;
    }
    CHECK(equal(again, stream));
    free(stream.at);
    free(buffer.at);
    free(message.at);
    free(again.at);
}

int main(void) {
    FILE *list = fopen("stored.txt", "r");
    CHECK(list != NULL);
    char path[FILENAME_MAX];
    int checked = 0;
    while (fgets(path, sizeof path, list) != NULL) {
        path[strcspn(path, "\n")] = '\0';
        streamcode_plan plan = read_plan(path);
        // The Reed-Muller decoder needs a heap, so C has none.
        if (strstr(plan.ticket, "-rm-") == NULL) {
            puts(plan.ticket);
            check_stream(&plan, path);
            checked++;
        }
    }
    fclose(list);
    CHECK(checked >= 28);
    return EXIT_SUCCESS;
}
