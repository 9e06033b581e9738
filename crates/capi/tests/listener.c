// The listener, the transmitter and keys.

#include <stdlib.h>
#include <string.h>

#include "support.h"

#define PLAIN "sc3-packets-n1000-w5.100-d5.10.1-64e70371"
#define KEYED "sc3-packets-keyed-n1000-w7.72-d7.12.1-2146db4a"
#define FORMAT_2 "sc2-packets-n1000-w23.6-d6.7.5-0e6ec37f"
#define BARE "sc2-packets-bare-n1000-w50.4-d10.10.12-c0a5c8b0"
#define SERIAL 5
#define MESSAGE_BYTES 1000

// Both ends of a link. The listener is told no ticket, and puts its data at the stated offsets.
typedef struct {
    streamcode_plan plan;
    streamcode_key key;
    streamcode_listener_options options;
    streamcode_listener *listener;
    // Whether the listener is started by streamcode_listener_init_keyed.
    bool is_minimal;
    bytes message, stream, buffer;
    size_t packets;
    uint8_t output[MESSAGE_BYTES];
    size_t written;
    // The last event of each kind.
    streamcode_event last[8];
} fixture;

static int record(void *context, const streamcode_event *event) {
    fixture *f = context;
    CHECK(event->kind < COUNT(f->last));
    f->last[event->kind] = *event;
    if (event->kind == STREAMCODE_EVENT_DATA) {
        CHECK(event->length > 0 && event->offset + event->length <= MESSAGE_BYTES);
        memcpy(f->output + event->offset, event->bytes, event->length);
        f->written += event->length;
    }
    return 0;
}

static streamcode_status start(fixture *f) {
    return (f->is_minimal ? streamcode_listener_init_keyed : streamcode_listener_init)(
        f->listener, &f->options, f->buffer.at, f->buffer.length, record, f);
}

// Starts afresh in the smallest buffer that the options allow.
static void restart(fixture *f) {
    uint64_t needed;
    EXPECT(OK, streamcode_listener_buffer_bytes(&f->options, f->plan.ticket, &needed));
    free(f->buffer.at);
    f->buffer = random_bytes(needed, 2);
    f->written = 0;
    memset(f->last, 0, sizeof f->last);
    EXPECT(OK, start(f));
}

static void run_listener(const char *ticket, bool is_minimal, void (*test)(fixture *)) {
    fixture f = {.plan = plan_of(ticket), .key = stored_key(), .is_minimal = is_minimal};
    f.message = random_bytes(MESSAGE_BYTES, 1);
    f.options.longest_frame = f.plan.packet_bytes;
    f.options.key = strstr(ticket, "keyed") ? &f.key : NULL;
    f.options.ticket = ticket[2] == '2' ? ticket : NULL;
    f.stream =
        f.options.key ? encode_keyed(ticket, SERIAL, f.message, 1) : encode(&f.plan, f.message);
    f.packets = f.stream.length / f.plan.packet_bytes;
    f.listener = calloc(1, sizeof *f.listener);
    restart(&f);
    test(&f);
    free(f.message.at);
    free(f.stream.at);
    free(f.buffer.at);
    free(f.listener);
}

static void run(const char *ticket, void (*test)(fixture *)) {
    run_listener(ticket, false, test);
}

static streamcode_status push_packet(fixture *f, size_t number) {
    size_t length = f->plan.packet_bytes;
    const uint8_t *packet = f->stream.at + number * length;
    return f->plan.bare ? streamcode_listener_push_bare(f->listener, number, packet, length)
                        : streamcode_listener_push_datagram(f->listener, packet, length);
}

static streamcode_status push_range(fixture *f, size_t first, size_t end) {
    streamcode_status status = STREAMCODE_OK;
    for (size_t i = first; status == STREAMCODE_OK && i < end; i++) {
        status = push_packet(f, i);
    }
    return status;
}

static streamcode_status push_and_finish(fixture *f, bytes stream) {
    streamcode_listener_push(f->listener, stream.at, stream.length);
    return streamcode_listener_finish(f->listener);
}

static streamcode_listener_report report_of(fixture *f) {
    streamcode_listener_report report;
    EXPECT(OK, streamcode_listener_get_report(f->listener, &report));
    return report;
}

static bool is_whole(fixture *f) {
    return equal((bytes){f->output, f->written}, f->message);
}

static void survives_the_budget(fixture *f) {
    EXPECT(DONE, push_range(f, f->plan.budget, f->packets));
    EXPECT(DONE, streamcode_listener_finish(f->listener));
    CHECK(is_whole(f) && report_of(f).stream.packets_lost == f->plan.budget);
    streamcode_event chosen = f->last[STREAMCODE_EVENT_CHOSEN];
    CHECK(chosen.message_bytes == MESSAGE_BYTES && chosen.buffer_bytes == f->plan.buffer_bytes);
}

static void works_a_little_at_a_time(fixture *f) {
    size_t offset = 5;
    size_t calls = 0;
    streamcode_status status = STREAMCODE_OK;
    while (status == STREAMCODE_OK && offset < f->stream.length) {
        size_t taken;
        status = streamcode_listener_offer(f->listener, f->stream.at + offset,
                                           f->stream.length - offset, &taken);
        offset += taken;
        for (; status == STREAMCODE_WORK_DUE; calls++) {
            EXPECT(ERROR_BUSY, streamcode_listener_offer_datagram(f->listener, "x", 1));
            status = streamcode_listener_work(f->listener, 1);
        }
    }
    EXPECT(DONE, status);
    CHECK(is_whole(f) && calls > 2);
}

static void refuses_a_plan_that_does_not_fit(fixture *f) {
    f->buffer.length -= 4;
    EXPECT(OK, start(f));
    EXPECT(ERROR_BUFFER, push_and_finish(f, f->stream));
    CHECK(f->last[STREAMCODE_EVENT_TOO_LARGE].buffer_bytes == f->plan.buffer_bytes);
}

static void gaps_have_their_own_status(fixture *f) {
    f->options.flags = STREAMCODE_RESUME;
    restart(f);
    EXPECT(ERROR_GAPS, push_range(f, f->plan.budget + 1, f->packets));
    EXPECT(ERROR_GAPS, streamcode_listener_finish(f->listener));
    size_t missed = f->last[STREAMCODE_EVENT_GAP].missed_bytes;
    CHECK(missed > 0 && missed + f->written == MESSAGE_BYTES);
    CHECK(memcmp(f->output + missed, f->message.at + missed, f->written) == 0);

    restart(f);
    EXPECT(OK, push_range(f, 0, f->packets / 2));
    EXPECT(ERROR_GAPS, streamcode_listener_finish(f->listener));
    streamcode_event tail = f->last[STREAMCODE_EVENT_GAP];
    CHECK(tail.offset == f->written && tail.offset + tail.missed_bytes == MESSAGE_BYTES);
}

static void restores_the_order(fixture *f) {
    f->options.reorder = f->packets;
    restart(f);
    for (size_t i = f->packets; i-- > 1;) {
        EXPECT(OK, push_packet(f, i));
    }
    EXPECT(DONE, push_packet(f, 0));
    CHECK(is_whole(f));
}

static void waits_for_a_missing_packet_by_the_clock(fixture *f) {
    uint64_t deadline;
    f->options.reorder = f->packets;
    f->options.reorder_wait_ms = 50;
    restart(f);
    EXPECT(OK, streamcode_listener_tick(f->listener, 1000));
    EXPECT(OK, streamcode_listener_get_deadline(f->listener, &deadline));
    CHECK(deadline == STREAMCODE_NEVER);
    EXPECT(OK, push_range(f, 1, f->packets));
    EXPECT(OK, streamcode_listener_get_deadline(f->listener, &deadline));
    CHECK(deadline == 1050 && f->written == 0);
    EXPECT(OK, streamcode_listener_tick(f->listener, 1049));
    EXPECT(WORK_DUE, streamcode_listener_tick(f->listener, 1050));
    EXPECT(DONE, streamcode_listener_push(f->listener, NULL, 0));
    CHECK(is_whole(f));
}

static void continues_from_a_checkpoint(fixture *f) {
    streamcode_checkpoint checkpoint;
    streamcode_checkpoint_summary summary;
    EXPECT(ERROR_NO_STREAM, streamcode_listener_get_checkpoint(f->listener, &checkpoint));
    EXPECT(OK, push_range(f, 0, f->packets / 2));
    EXPECT(OK, streamcode_listener_get_checkpoint(f->listener, &checkpoint));
    EXPECT(OK, streamcode_checkpoint_read(&checkpoint, &summary));
    CHECK(summary.offset == f->written && summary.offset > 0 && !summary.done);
    CHECK(summary.serial == (f->options.key ? SERIAL : 0));

    f->options.checkpoint = &checkpoint;
    restart(f);
    f->written = summary.offset;
    EXPECT(DONE, push_range(f, 0, f->packets));
    CHECK(is_whole(f));
    for (size_t i = 0; i < sizeof checkpoint.bytes; i++) {
        checkpoint.bytes[i] ^= 1;
        EXPECT(ERROR_CHECKPOINT, streamcode_checkpoint_read(&checkpoint, NULL));
        EXPECT(ERROR_CHECKPOINT, start(f));
        checkpoint.bytes[i] ^= 1;
    }
}

static void takes_only_the_serials_asked_for(fixture *f) {
    const uint32_t flags[] = {STREAMCODE_ONLY_SERIAL, STREAMCODE_AFTER_SERIAL};
    for (size_t i = 0; i < COUNT(flags); i++) {
        for (uint64_t serial = SERIAL - 1; serial <= SERIAL + 1; serial++) {
            f->options.flags = flags[i];
            f->options.serial = serial;
            restart(f);
            if (flags[i] == STREAMCODE_ONLY_SERIAL ? serial == SERIAL : serial < SERIAL) {
                EXPECT(DONE, push_and_finish(f, f->stream));
            } else {
                EXPECT(ERROR_STALE, push_and_finish(f, f->stream));
                CHECK(f->written == 0 && report_of(f).stale_frames == f->packets);
            }
        }
    }
    f->options.flags = 0;
    EXPECT(ERROR_ARGUMENT, start(f));
    f->options.flags = STREAMCODE_AFTER_SERIAL;
    f->options.key = NULL;
    EXPECT(ERROR_ARGUMENT, start(f));
}

static void hints_at_a_mismatch_of_keys(fixture *f) {
    streamcode_plan plain = plan_of(PLAIN);
    bytes unkeyed = encode(&plain, f->message);
    EXPECT(ERROR_NOT_KEYED, push_and_finish(f, unkeyed));
    free(unkeyed.at);
    f->key.bytes[0] ^= 1;
    restart(f);
    EXPECT(ERROR_WRONG_KEY, push_and_finish(f, f->stream));
    CHECK(report_of(f).frames_taken == 0 && report_of(f).rejected_frames >= f->packets);
    f->options.key = NULL;
    restart(f);
    EXPECT(ERROR_NEEDS_KEY, push_and_finish(f, f->stream));
    f->options.ticket = KEYED;
    EXPECT(ERROR_WRONG_PLAN, start(f));
}

static void finishes_in_a_later_lap(fixture *f) {
    bytes laps = encode_keyed(KEYED, SERIAL, f->message, 2);
    size_t lost = f->stream.length / 2;
    CHECK(starts_with(laps, f->stream) && laps.length == 2 * f->stream.length);
    // No nonce is used twice, so the second lap has other bytes.
    CHECK(memcmp(laps.at, laps.at + f->stream.length, f->stream.length) != 0);
    EXPECT(DONE, push_and_finish(f, (bytes){laps.at + lost, laps.length - lost}));
    CHECK(is_whole(f));
    free(laps.at);
}

static bool is_zero(const void *object, size_t length) {
    const uint8_t *at = object;
    return at[0] == 0 && memcmp(at, at + 1, length - 1) == 0;
}

static void wipes_its_secrets(fixture *f) {
    streamcode_key_wipe(&f->key);
    CHECK(is_zero(&f->key, sizeof f->key));
    survives_the_budget(f);
    EXPECT(OK, streamcode_listener_end(f->listener));
    CHECK(is_zero(f->listener, sizeof *f->listener));
    EXPECT(ERROR_NOT_STARTED, streamcode_listener_finish(f->listener));
    EXPECT(ERROR_KEY_TEXT, streamcode_key_read(&f->key, "sckey1-00", 9));
}

static int call_back_in_and_fail(void *context, const streamcode_event *event) {
    (void)event;
    fixture *f = context;
    EXPECT(ERROR_REENTERED, streamcode_listener_work(f->listener, 1));
    EXPECT(ERROR_REENTERED, streamcode_listener_end(f->listener));
    f->written++;
    return -1;
}

static void refuses_bad_calls(fixture *f) {
    streamcode_listener *l = f->listener;
    uint8_t *at = f->buffer.at;
    size_t room = f->buffer.length;
    streamcode_listener_options bad[] = {f->options, f->options, f->options, {0}};
    bad[0].flags = 1u << 31;
    bad[1].reorder = 65537;
    bad[2].reserved[0] = 1;
    EXPECT(ERROR_WRONG_PLAN, f->plan.bare ? streamcode_listener_push(l, "x", 1)
                                          : streamcode_listener_push_bare(l, 0, "x", 1));
    for (size_t i = 0; i < COUNT(bad); i++) {
        EXPECT(ERROR_ARGUMENT, streamcode_listener_init(l, &bad[i], at, room, record, f));
    }
    EXPECT(ERROR_NULL, streamcode_listener_init(l, NULL, at, room, record, f));
    EXPECT(ERROR_NULL, streamcode_listener_init(l, &f->options, at, room, NULL, f));
    EXPECT(ERROR_BUFFER, streamcode_listener_init(l, &f->options, at, 3, record, f));
    EXPECT(OK, streamcode_listener_init(l, &f->options, at, room, call_back_in_and_fail, f));
    EXPECT(ERROR_SINK, push_range(f, 0, f->packets));
    EXPECT(ERROR_SINK, streamcode_listener_finish(l));
    CHECK(f->written == 1);
}

static void minimal_refuses_what_it_lacks(fixture *f) {
    EXPECT(ERROR_WRONG_PLAN, streamcode_listener_tick(f->listener, 1));
    EXPECT(ERROR_WRONG_PLAN, streamcode_listener_push_bare(f->listener, 0, "x", 1));
    streamcode_listener_options right = f->options;
    f->options.ticket = KEYED;
    EXPECT(ERROR_ARGUMENT, start(f));
    f->options = right;
    f->options.reorder = 1;
    EXPECT(ERROR_WRONG_PLAN, start(f));
    f->options = right;
    f->options.key = NULL;
    EXPECT(ERROR_WRONG_PLAN, start(f));
}

static void transmits_without_a_key(fixture *f) {
    streamcode_transmitter *t;
    uint32_t identifier;
    const char *ticket = f->plan.ticket;
    EXPECT(OK, streamcode_identify(f->message.at, MESSAGE_BYTES, &identifier));
    for (uint32_t flags = 0; flags <= STREAMCODE_ANNOUNCE; flags++) {
        bytes sent = {NULL, 0};
        EXPECT(OK, streamcode_transmitter_new(&t, ticket, identifier, flags, collect, &sent));
        EXPECT(ERROR_ARGUMENT, streamcode_transmitter_finish(t));
        EXPECT(ERROR_ARGUMENT, streamcode_transmitter_next_lap(t));
        EXPECT(OK, streamcode_transmitter_send(t, f->message.at, MESSAGE_BYTES));
        EXPECT(ERROR_ARGUMENT, streamcode_transmitter_send(t, "x", 1));
        EXPECT(OK, streamcode_transmitter_finish(t));
        CHECK(flags ? memcmp(sent.at, ticket, strlen(ticket)) == 0 : equal(sent, f->stream));
        streamcode_transmitter_free(t);
        free(sent.at);
    }
    int calls = 0;
    EXPECT(OK, streamcode_transmitter_new(&t, ticket, identifier, 0, refuse, &calls));
    EXPECT(ERROR_SINK, streamcode_transmitter_send(t, f->message.at, MESSAGE_BYTES));
    EXPECT(ERROR_SINK, streamcode_transmitter_flush(t));
    CHECK(calls == 1);
    streamcode_transmitter_free(t);
    EXPECT(ERROR_WRONG_PLAN, streamcode_transmitter_new(&t, KEYED, 0, 0, refuse, &calls));
}

int main(void) {
    const char *tickets[] = {PLAIN, KEYED, FORMAT_2, BARE};
    for (size_t i = 0; i < COUNT(tickets); i++) {
        run(tickets[i], survives_the_budget);
        run(tickets[i], restores_the_order);
        run(tickets[i], waits_for_a_missing_packet_by_the_clock);
        run(tickets[i], continues_from_a_checkpoint);
        run(tickets[i], refuses_bad_calls);
    }
    run(KEYED, gaps_have_their_own_status);
    run(FORMAT_2, gaps_have_their_own_status);
    run(PLAIN, refuses_a_plan_that_does_not_fit);
    run(KEYED, works_a_little_at_a_time);
    run(KEYED, takes_only_the_serials_asked_for);
    run(KEYED, hints_at_a_mismatch_of_keys);
    run(KEYED, finishes_in_a_later_lap);
    run(KEYED, wipes_its_secrets);
    void (*const for_minimal[])(fixture *) = {survives_the_budget,
                                              continues_from_a_checkpoint,
                                              gaps_have_their_own_status,
                                              works_a_little_at_a_time,
                                              refuses_a_plan_that_does_not_fit,
                                              takes_only_the_serials_asked_for,
                                              finishes_in_a_later_lap,
                                              wipes_its_secrets,
                                              minimal_refuses_what_it_lacks};
    for (size_t i = 0; i < COUNT(for_minimal); i++) {
        run_listener(KEYED, true, for_minimal[i]);
    }
    run(FORMAT_2, transmits_without_a_key);
    return EXIT_SUCCESS;
}
