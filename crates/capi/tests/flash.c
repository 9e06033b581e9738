// What firmware needs around its flash: pages, power cuts, and the sender with no heap.

#include <stdlib.h>
#include <string.h>

#include "support.h"

#define KEYED "sc3-packets-keyed-n1000-w7.72-d7.12.1-2146db4a"
#define BARE "sc2-packets-bare-n1000-w50.4-d10.10.12-c0a5c8b0"
#define UP_TO "sc3-packets-bare-upto-n400-w14.6-d5.7.4-9d03a77e"
#define SERIAL 5
#define IDENTIFIER 77
#define PAGE_BYTES 64

typedef struct {
    streamcode_plan plan;
    streamcode_key key;
    streamcode_listener_options options;
    bytes message, sender_buffer, buffer, flash;
    uint64_t packets;
    bool is_unreadable;
} fixture;

static streamcode_carousel carousel;
static streamcode_listener listener;

static int read_message(void *context, uint64_t offset, uint8_t *to, size_t length) {
    fixture *f = context;
    CHECK(length > 0 && offset + length <= f->message.length);
    memcpy(to, f->message.at + offset, length);
    return f->is_unreadable;
}

static int program_page(void *context, const streamcode_event *event) {
    fixture *f = context;
    if (event->kind == STREAMCODE_EVENT_DATA) {
        CHECK(event->length == PAGE_BYTES && event->offset == f->flash.length);
        append(&f->flash, event->bytes, event->length);
    }
    return 0;
}

static streamcode_status start_sender(fixture *f) {
    bytes room = f->sender_buffer;
    if (f->options.key) {
        return streamcode_carousel_init_keyed(&carousel, f->plan.ticket, &f->key, SERIAL, room.at,
                                              room.length, read_message, f);
    }
    return streamcode_carousel_init(&carousel, f->plan.ticket, f->message.length, IDENTIFIER,
                                    room.at, room.length, read_message, f);
}

static streamcode_status boot(fixture *f) {
    return (f->plan.bare ? streamcode_listener_init_bare : streamcode_listener_init)(
        &listener, &f->options, f->buffer.at, f->buffer.length, program_page, f);
}

static streamcode_status relay(fixture *f, uint64_t number) {
    streamcode_packet packet;
    EXPECT(OK, streamcode_carousel_packet(&carousel, number, &packet));
    if (f->plan.bare) {
        return streamcode_listener_push_bare(&listener, packet.number, packet.bytes, packet.length);
    }
    return streamcode_listener_push(&listener, packet.bytes, packet.length);
}

static void run(const char *ticket, size_t length, void (*test)(fixture *)) {
    fixture f = {.plan = plan_of(ticket), .key = stored_key(), .message = random_bytes(length, 1)};
    f.options.ticket = ticket;
    f.options.page_bytes = PAGE_BYTES;
    f.options.key = f.plan.bare ? NULL : &f.key;
    f.options.identifier = f.plan.bare ? IDENTIFIER : 0;
    f.buffer = random_bytes(f.plan.buffer_bytes + PAGE_BYTES, 2);
    f.sender_buffer = random_bytes(link_of(&f.plan).carousel_buffer_bytes, 3);
    EXPECT(OK, start_sender(&f));
    EXPECT(OK, streamcode_carousel_get_packets(&carousel, &f.packets));
    EXPECT(OK, boot(&f));
    test(&f);
    free(f.message.at);
    free(f.sender_buffer.at);
    free(f.buffer.at);
    free(f.flash.at);
}

static void sends_what_the_heap_sender_does(fixture *f) {
    bytes stream = f->options.key ? encode_keyed(f->plan.ticket, SERIAL, f->message, 1)
                                  : encode(&f->plan, f->message);
    CHECK(stream.length == f->packets * f->plan.packet_bytes);
    for (uint64_t number = 0; number < f->packets; number++) {
        streamcode_packet packet;
        EXPECT(OK, streamcode_carousel_packet(&carousel, number, &packet));
        CHECK(memcmp(packet.bytes, stream.at + number * packet.length, packet.length) == 0);
    }
    free(stream.at);
}

static void finishes_across_power_cuts(fixture *f) {
    streamcode_checkpoint saved;
    streamcode_checkpoint_summary summary = {0};
    uint64_t next_cut = f->packets / 3;
    int cuts = 0;
    for (uint64_t number = 0; !summary.done; number++) {
        CHECK(number < 30 * f->packets);
        CHECK(relay(f, number) >= 0);
        if (streamcode_listener_get_checkpoint(&listener, &saved) == STREAMCODE_OK) {
            f->options.checkpoint = &saved;
            EXPECT(OK, streamcode_checkpoint_read(&saved, &summary));
            CHECK(summary.offset == (summary.done ? f->message.length : f->flash.length));
        }
        // The supply lasts a little longer each time.
        if (number == next_cut) {
            EXPECT(OK, boot(f));
            cuts++;
            next_cut += f->packets / 3 + 3 * cuts;
        }
    }
    CHECK(starts_with(f->flash, f->message) && f->flash.length < f->message.length + PAGE_BYTES);
    CHECK(f->flash.at[f->flash.length - 1] == 0xff && cuts > 0);
}

static void refuses_the_checkpoint_of_another_message(fixture *f) {
    streamcode_checkpoint saved;
    streamcode_checkpoint_summary summary;
    for (uint64_t number = 0; f->flash.length == 0; number++) {
        EXPECT(OK, relay(f, number));
    }
    EXPECT(OK, streamcode_listener_get_checkpoint(&listener, &saved));
    f->options.checkpoint = &saved;
    f->options.identifier++;
    EXPECT(ERROR_OTHER_STREAM, boot(f));
    f->options.identifier--;
    f->options.ticket = UP_TO;
    EXPECT(ERROR_OTHER_STREAM, boot(f));
    EXPECT(OK, streamcode_checkpoint_rewind(&saved));
    EXPECT(OK, streamcode_checkpoint_read(&saved, &summary));
    CHECK(summary.offset == 0);
}

static void the_bare_listener_refuses_what_it_cannot_do(fixture *f) {
    EXPECT(ERROR_WRONG_PLAN, streamcode_listener_push(&listener, "x", 1));
    EXPECT(ERROR_WRONG_PLAN, streamcode_listener_tick(&listener, 1));
    EXPECT(ERROR_ARGUMENT, streamcode_listener_push_bare(&listener, 0, "x", 1));
    f->message.length--;
    EXPECT(ERROR_ARGUMENT, start_sender(f));
    f->buffer.length--;
    EXPECT(ERROR_BUFFER, boot(f));
    f->options.ticket = KEYED;
    EXPECT(ERROR_WRONG_PLAN, boot(f));
    f->options.key = &f->key;
    EXPECT(ERROR_ARGUMENT, boot(f));
}

static void a_keyed_carousel_uses_no_number_twice(fixture *f) {
    streamcode_packet packet;
    EXPECT(OK, streamcode_carousel_packet(&carousel, 3, &packet));
    EXPECT(ERROR_ARGUMENT, streamcode_carousel_packet(&carousel, 3, &packet));
    f->is_unreadable = true;
    EXPECT(ERROR_SOURCE, streamcode_carousel_packet(&carousel, 4, &packet));
    f->is_unreadable = false;
    EXPECT(OK, streamcode_carousel_packet(&carousel, 5, &packet));
    EXPECT(OK, streamcode_carousel_end(&carousel));
    EXPECT(ERROR_NOT_STARTED, streamcode_carousel_packet(&carousel, 6, &packet));
    f->is_unreadable = true;
    EXPECT(ERROR_SOURCE, start_sender(f));
}

int main(void) {
    run(KEYED, 1000, sends_what_the_heap_sender_does);
    run(BARE, 1000, sends_what_the_heap_sender_does);
    run(UP_TO, 300, sends_what_the_heap_sender_does);
    run(KEYED, 1000, finishes_across_power_cuts);
    run(BARE, 1000, finishes_across_power_cuts);
    run(UP_TO, 300, finishes_across_power_cuts);
    run(BARE, 1000, refuses_the_checkpoint_of_another_message);
    run(BARE, 1000, the_bare_listener_refuses_what_it_cannot_do);
    run(KEYED, 1000, a_keyed_carousel_uses_no_number_twice);
    return EXIT_SUCCESS;
}
