#include "support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const uint8_t SECRET[STREAMCODE_SECRET_BYTES] = {3, 1, 4, 1, 5, 9, 2, 6};

void check(bool holds, const char *text, const char *file, int line) {
    if (!holds) {
        fprintf(stderr, "%s:%d: %s\n", file, line, text);
        exit(EXIT_FAILURE);
    }
}

void expect(int32_t wanted, int32_t found, const char *text, const char *file, int line) {
    if (found != wanted) {
        fprintf(stderr, "wanted: %s\nfound: %s\n", streamcode_status_text(wanted),
                streamcode_status_text(found));
    }
    check(found == wanted, text, file, line);
}

bytes random_bytes(size_t length, uint32_t seed) {
    bytes made = {malloc(length), length};
    CHECK(made.at != NULL);
    for (size_t i = 0; i < length; i++) {
        seed = seed * 1664525u + 1013904223u;
        made.at[i] = (uint8_t)(seed >> 24);
    }
    return made;
}

void append(bytes *to, const uint8_t *more, size_t length) {
    uint8_t *grown = realloc(to->at, to->length + length);
    CHECK(grown != NULL);
    memcpy(grown + to->length, more, length);
    to->at = grown;
    to->length += length;
}

bool starts_with(bytes whole, bytes part) {
    return part.length == 0 ||
           (part.length <= whole.length && memcmp(whole.at, part.at, part.length) == 0);
}

bool equal(bytes a, bytes b) {
    return a.length == b.length && starts_with(a, b);
}

size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

void *misaligned(void *object) {
    return (char *)object + 1;
}

int collect(void *context, const uint8_t *more, size_t length) {
    CHECK(length > 0);
    append(context, more, length);
    return 0;
}

int refuse(void *context, const uint8_t *more, size_t length) {
    (void)more;
    (void)length;
    *(int *)context += 1;
    return 7;
}

streamcode_plan plan_of(const char *ticket) {
    streamcode_plan plan;
    EXPECT(OK, streamcode_plan_read(&plan, ticket));
    return plan;
}

static bytes encode_packets(const streamcode_plan *plan, bytes message) {
    uint32_t identifier;
    streamcode_sender *sender;
    EXPECT(OK, streamcode_identify(message.at, message.length, &identifier));
    EXPECT(OK, streamcode_sender_new(&sender, plan->ticket, identifier));

    bytes stream = {NULL, 0};
    streamcode_status status = STREAMCODE_NEEDS_INPUT;
    while (status == STREAMCODE_NEEDS_INPUT) {
        size_t taken;
        EXPECT(OK, streamcode_sender_write(sender, message.at, message.length, &taken));
        message.at += taken;
        message.length -= taken;
        if (message.length == 0) {
            EXPECT(OK, streamcode_sender_finish(sender));
        }
        streamcode_packet packet;
        while ((status = streamcode_sender_next(sender, &packet)) == STREAMCODE_OK) {
            CHECK(packet.length == plan->packet_bytes);
            CHECK(packet.number == stream.length / packet.length);
            append(&stream, packet.bytes, packet.length);
        }
    }
    EXPECT(DONE, status);
    streamcode_sender_free(sender);
    return stream;
}

static bytes encode_flips(const streamcode_plan *plan, bytes message) {
    streamcode_encoder *encoder;
    EXPECT(OK, streamcode_encoder_new(&encoder, plan->ticket, message.at, message.length));
    bytes stream = {NULL, 0};
    streamcode_status status;
    do {
        uint8_t piece[1000];
        size_t written;
        status = streamcode_encoder_fill(encoder, piece, sizeof piece, &written);
        append(&stream, piece, written);
    } while (status == STREAMCODE_OK);
    EXPECT(DONE, status);
    streamcode_encoder_free(encoder);
    return stream;
}

static bytes encode_coded(const streamcode_plan *plan, bytes message) {
    uint32_t identifier;
    streamcode_transmitter *sender;
    bytes stream = {NULL, 0};
    EXPECT(OK, streamcode_identify(message.at, message.length, &identifier));
    EXPECT(OK, streamcode_transmitter_new(&sender, plan->ticket, identifier, 0, collect, &stream));
    EXPECT(OK, streamcode_transmitter_send(sender, message.at, message.length));
    EXPECT(OK, streamcode_transmitter_finish(sender));
    streamcode_transmitter_free(sender);
    return stream;
}

streamcode_link_plan link_of(const streamcode_plan *plan) {
    streamcode_link_plan link = {0};
    if (plan->packet_bytes > 0) {
        EXPECT(OK, streamcode_plan_read_link(&link, plan->ticket));
    }
    return link;
}

bytes encode(const streamcode_plan *plan, bytes message) {
    bytes stream = (link_of(plan).coded      ? encode_coded
                    : plan->packet_bytes > 0 ? encode_packets
                                             : encode_flips)(plan, message);
    CHECK(plan->stream_bytes == stream.length || plan->message_bytes != message.length);
    return stream;
}

streamcode_key stored_key(void) {
    const char text[] =
        "sckey1-000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f-46dd794e\r\n";
    streamcode_key key;
    EXPECT(OK, streamcode_key_read(&key, text, sizeof text));
    return key;
}

bytes encode_keyed(const char *ticket, uint64_t serial, bytes message, int laps) {
    streamcode_key key = stored_key();
    uint8_t name[STREAMCODE_NAME_BYTES];
    streamcode_transmitter *transmitter;
    bytes stream = {NULL, 0};
    EXPECT(OK, streamcode_key_digest(&key, message.at, message.length, name));
    EXPECT(OK, streamcode_transmitter_new_keyed(&transmitter, ticket, &key, serial, name, collect,
                                                &stream));
    streamcode_key_wipe(&key);
    for (int lap = 0; lap < laps; lap++) {
        if (lap > 0) {
            EXPECT(OK, streamcode_transmitter_next_lap(transmitter));
        }
        EXPECT(OK, streamcode_transmitter_send(transmitter, message.at, message.length));
        EXPECT(OK, streamcode_transmitter_finish(transmitter));
    }
    streamcode_transmitter_free(transmitter);
    return stream;
}

int collect_data(void *context, const streamcode_event *event) {
    return event->kind == STREAMCODE_EVENT_DATA ? collect(context, event->bytes, event->length) : 0;
}

streamcode_status push_packets(streamcode_receiver *receiver, const streamcode_plan *plan,
                               bytes stream, size_t first) {
    size_t length = plan->packet_bytes;
    streamcode_status status = STREAMCODE_OK;
    for (size_t i = first; status == STREAMCODE_OK && i < stream.length / length; i++) {
        const uint8_t *packet = stream.at + i * length;
        status = plan->bare ? streamcode_receiver_push_bare(receiver, i, packet, length)
                            : streamcode_receiver_push(receiver, packet, length);
    }
    return status;
}

streamcode_status push_stream(streamcode_decoder *decoder, bytes stream,
                              streamcode_decoder_report *report) {
    const size_t piece = 61;
    streamcode_status status = STREAMCODE_OK;
    for (size_t i = 0; status == STREAMCODE_OK && i < stream.length; i += piece) {
        status = streamcode_decoder_push(decoder, stream.at + i, smaller(piece, stream.length - i));
    }
    streamcode_status outcome = streamcode_decoder_finish(decoder, report);
    CHECK(status >= 0 || outcome == status);
    return outcome;
}

void flip(bytes stream, uint64_t flips) {
    for (uint64_t i = 0; i < flips; i++) {
        uint64_t bit = i * 8 * stream.length / flips;
        stream.at[bit / 8] ^= 1u << bit % 8;
    }
}
