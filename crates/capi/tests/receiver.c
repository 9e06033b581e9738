// The packet receiver and sender.

#include <stdlib.h>
#include <string.h>

#include "support.h"

#define FRAMED "sc2-packets-n1000-w23.6-d6.7.5-0e6ec37f"
#define BARE "sc2-packets-bare-n1000-w50.4-d10.10.12-c0a5c8b0"
#define ENDLESS "sc2-packets-endless-w30.8-d9.11.4-7993b12d"
#define PRODUCT "sc1-product-message-n90-t36363636-i20.8-r30.15-c22.3-g2-w7-1bc28002"

// Both ends of a link. The receiver has been started, and collects its output.
typedef struct {
    streamcode_plan plan;
    bytes message, stream, buffer, output;
    streamcode_receiver *receiver;
} fixture;

static streamcode_status restart(fixture *f, uint32_t flags, streamcode_sink sink, void *context) {
    return streamcode_receiver_init(f->receiver, f->plan.ticket, flags, f->buffer.at,
                                    f->buffer.length, sink, context);
}

static void run(const char *ticket, void (*test)(fixture *)) {
    fixture f = {.plan = plan_of(ticket), .message = random_bytes(1000, 1)};
    f.stream = encode(&f.plan, f.message);
    f.buffer = random_bytes(f.plan.buffer_bytes, 2);
    f.receiver = calloc(1, sizeof *f.receiver);
    EXPECT(OK, restart(&f, 0, collect, &f.output));
    test(&f);
    free(f.message.at);
    free(f.stream.at);
    free(f.buffer.at);
    free(f.output.at);
    free(f.receiver);
}

static void survives_the_budget(fixture *f) {
    EXPECT(ERROR_NO_STREAM, streamcode_receiver_finish(f->receiver));
    EXPECT(DONE, push_packets(f->receiver, &f->plan, f->stream, f->plan.budget));
    EXPECT(DONE, streamcode_receiver_finish(f->receiver));
    CHECK(equal(f->output, f->message));

    streamcode_receiver_report report;
    EXPECT(OK, streamcode_receiver_get_report(f->receiver, &report));
    CHECK(report.written == 1000 && report.packets_lost == f->plan.budget && report.gaps == 0);
}

static void says_why_it_stopped(fixture *f) {
    bytes half = {f->stream.at, f->stream.length / 2};
    EXPECT(OK, push_packets(f->receiver, &f->plan, half, 0));
    EXPECT(ERROR_TRUNCATED, streamcode_receiver_finish(f->receiver));
    CHECK(f->output.length > 0 && starts_with(f->message, f->output));

    EXPECT(OK, restart(f, 0, collect, &f->output));
    push_packets(f->receiver, &f->plan, f->stream, f->plan.budget + 1);
    EXPECT(ERROR_LOST, streamcode_receiver_finish(f->receiver));
}

static void resumes_and_tells_the_gap(fixture *f) {
    EXPECT(OK, restart(f, STREAMCODE_RESUME, collect, &f->output));
    EXPECT(DONE, push_packets(f->receiver, &f->plan, f->stream, f->plan.budget + 1));
    EXPECT(ERROR_GAPS, streamcode_receiver_finish(f->receiver));
    streamcode_receiver_report report;
    EXPECT(OK, streamcode_receiver_get_report(f->receiver, &report));
    CHECK(report.gaps == 1 && report.last_gap_offset == 0);
    CHECK(report.last_gap_bytes == report.missed_bytes);
    bytes rest = {f->message.at + report.missed_bytes, f->message.length - report.missed_bytes};
    CHECK(equal(f->output, rest));
}

// Under this plan, one loss past the budget at the start leaves no word that can be decoded.
static void waits_for_a_lap_rather_than_give_nothing(fixture *f) {
    EXPECT(OK, restart(f, STREAMCODE_RESUME, collect, &f->output));
    EXPECT(OK, push_packets(f->receiver, &f->plan, f->stream, f->plan.budget + 1));
    EXPECT(DONE, push_packets(f->receiver, &f->plan, f->stream, 0));
    EXPECT(DONE, streamcode_receiver_finish(f->receiver));
    CHECK(equal(f->output, f->message));
}

static void a_lost_tail_is_never_done(fixture *f) {
    size_t length = f->plan.packet_bytes;
    size_t packets = f->stream.length / length;
    for (size_t kept = 1; kept < packets; kept++) {
        f->output.length = 0;
        EXPECT(OK, restart(f, STREAMCODE_RESUME, collect, &f->output));
        push_packets(f->receiver, &f->plan, (bytes){f->stream.at, kept * length}, 0);
        // The last few packets show that the stream has ended.
        push_packets(f->receiver, &f->plan, f->stream, packets - 4);
        bool is_done = streamcode_receiver_finish(f->receiver) == STREAMCODE_DONE;
        CHECK(is_done == equal(f->output, f->message));
    }
}

// Returns the status after the work, and counts the calls that it took.
static streamcode_status work_slowly(fixture *f, streamcode_status status, size_t *calls) {
    while (status == STREAMCODE_WORK_DUE) {
        EXPECT(WORK_DUE, streamcode_receiver_finish(f->receiver));
        status = streamcode_receiver_work(f->receiver, 1);
        *calls += 1;
    }
    return status;
}

static void works_a_little_at_a_time_on_bare_packets(fixture *f) {
    size_t length = f->plan.packet_bytes;
    size_t calls = 0;
    streamcode_status status = STREAMCODE_OK;
    for (size_t i = f->plan.budget; status == STREAMCODE_OK; i++) {
        const uint8_t *packet = f->stream.at + i * length;
        status = streamcode_receiver_offer_bare(f->receiver, i, packet, length);
        if (status == STREAMCODE_WORK_DUE) {
            EXPECT(ERROR_BUSY, streamcode_receiver_offer_bare(f->receiver, i, packet, length));
        }
        status = work_slowly(f, status, &calls);
    }
    EXPECT(DONE, status);
    CHECK(equal(f->output, f->message) && calls > 10);
}

static void works_a_little_at_a_time_on_frames(fixture *f) {
    // The stream starts inside a frame.
    size_t offset = 5;
    size_t calls = 0;
    streamcode_status status = STREAMCODE_OK;
    while (status == STREAMCODE_OK && offset < f->stream.length) {
        size_t taken;
        status = streamcode_receiver_offer(f->receiver, f->stream.at + offset,
                                           f->stream.length - offset, &taken);
        offset += taken;
        status = work_slowly(f, status, &calls);
    }
    EXPECT(DONE, status);
    CHECK(equal(f->output, f->message) && calls > 10);
}

static void takes_a_buffer_at_any_alignment(fixture *f) {
    for (size_t shift = 1; shift < 4; shift++) {
        bytes room = random_bytes(shift + f->buffer.length, 3);
        f->output.length = 0;
        EXPECT(OK, streamcode_receiver_init(f->receiver, f->plan.ticket, 0, room.at + shift,
                                            f->buffer.length, collect, &f->output));
        EXPECT(DONE, push_packets(f->receiver, &f->plan, f->stream, f->plan.budget));
        CHECK(equal(f->output, f->message));
        free(room.at);
    }
}

static void refuses_to_start_badly(fixture *f) {
    streamcode_receiver *r = f->receiver;
    uint8_t *at = f->buffer.at;
    size_t room = f->buffer.length;
    EXPECT(ERROR_NULL, streamcode_receiver_init(NULL, BARE, 0, at, room, collect, NULL));
    EXPECT(ERROR_NULL, streamcode_receiver_init(r, NULL, 0, at, room, collect, NULL));
    EXPECT(ERROR_NULL, streamcode_receiver_init(r, BARE, 0, NULL, room, collect, NULL));
    EXPECT(ERROR_NULL, streamcode_receiver_init(r, BARE, 0, at, room, NULL, NULL));
    EXPECT(ERROR_ALIGNMENT,
           streamcode_receiver_init(misaligned(r), BARE, 0, at, room, collect, NULL));
    EXPECT(ERROR_BUFFER, streamcode_receiver_init(r, BARE, 0, at, room - 1, collect, NULL));
    EXPECT(ERROR_BUFFER, streamcode_receiver_init(r, BARE, 0, NULL, 0, collect, NULL));
    EXPECT(ERROR_ARGUMENT, streamcode_receiver_init(r, BARE, 2, at, room, collect, NULL));
    EXPECT(ERROR_TICKET, streamcode_receiver_init(r, "", 0, at, room, collect, NULL));
    EXPECT(ERROR_TICKET, streamcode_receiver_init(r, "sc2-\xff", 0, at, room, collect, NULL));
    EXPECT(ERROR_TICKET, streamcode_receiver_init(r, BARE "0", 0, at, room, collect, NULL));
    EXPECT(ERROR_TICKET_VERSION, streamcode_receiver_init(r, "sc9-x", 0, at, room, collect, NULL));
    EXPECT(ERROR_WRONG_PLAN, streamcode_receiver_init(r, PRODUCT, 0, at, room, collect, NULL));
    // The receiver that was there before is gone.
    EXPECT(ERROR_NOT_STARTED, streamcode_receiver_finish(r));
}

static void refuses_bad_calls_and_goes_on(fixture *f) {
    streamcode_receiver *r = f->receiver;
    const uint8_t *at = f->stream.at;
    size_t length = f->plan.packet_bytes;
    streamcode_receiver_report report;
    EXPECT(ERROR_NULL, streamcode_receiver_work(NULL, 1));
    EXPECT(ERROR_NULL, streamcode_receiver_push(r, NULL, 1));
    EXPECT(ERROR_NULL, streamcode_receiver_push_bare(r, 0, NULL, length));
    EXPECT(ERROR_NULL, streamcode_receiver_offer_bare(r, 0, NULL, length));
    EXPECT(ERROR_NULL, streamcode_receiver_offer(r, at, length, NULL));
    EXPECT(ERROR_NULL, streamcode_receiver_get_report(r, NULL));
    EXPECT(ERROR_ALIGNMENT, streamcode_receiver_finish(misaligned(r)));
    EXPECT(ERROR_ALIGNMENT, streamcode_receiver_offer(r, at, length, misaligned(&report)));
    EXPECT(ERROR_ALIGNMENT, streamcode_receiver_get_report(r, misaligned(&report)));
    EXPECT(ERROR_ARGUMENT, streamcode_receiver_push(r, at, (size_t)-1));
    if (f->plan.bare) {
        EXPECT(ERROR_ARGUMENT, streamcode_receiver_push_bare(r, 0, at, length - 1));
        EXPECT(ERROR_WRONG_PLAN, streamcode_receiver_push(r, at, length));
    } else {
        EXPECT(OK, streamcode_receiver_push(r, NULL, 0));
        EXPECT(ERROR_WRONG_PLAN, streamcode_receiver_push_bare(r, 0, at, length));
    }
    streamcode_receiver moved = *r;
    EXPECT(ERROR_NOT_STARTED, streamcode_receiver_finish(&moved));
    memset(&moved, 0, sizeof moved);
    EXPECT(ERROR_NOT_STARTED, streamcode_receiver_finish(&moved));
    EXPECT(ERROR_NOT_STARTED, streamcode_decoder_push((void *)r, at, length));
    survives_the_budget(f);
}

static void stops_when_its_sink_fails(fixture *f) {
    int calls = 0;
    EXPECT(OK, restart(f, 0, refuse, &calls));
    EXPECT(ERROR_SINK, streamcode_receiver_push(f->receiver, f->stream.at, f->stream.length));
    EXPECT(ERROR_SINK, streamcode_receiver_push(f->receiver, f->stream.at, f->stream.length));
    EXPECT(ERROR_SINK, streamcode_receiver_finish(f->receiver));
    CHECK(calls == 1);

    EXPECT(OK, restart(f, 0, collect, &f->output));
    survives_the_budget(f);
}

static int call_back_in(void *context, const uint8_t *more, size_t length) {
    fixture *f = context;
    EXPECT(ERROR_REENTERED, streamcode_receiver_push(f->receiver, more, length));
    EXPECT(ERROR_REENTERED, streamcode_receiver_work(f->receiver, 1));
    EXPECT(ERROR_REENTERED, restart(f, 0, collect, NULL));
    // Another receiver is free to run.
    run(BARE, survives_the_budget);
    return collect(&f->output, more, length);
}

static void refuses_calls_from_its_sink(fixture *f) {
    EXPECT(OK, restart(f, 0, call_back_in, f));
    survives_the_budget(f);
}

static void a_flush_protects_what_was_written(fixture *f) {
    streamcode_sender *sender;
    streamcode_packet packet;
    size_t taken;
    EXPECT(OK, streamcode_sender_new(&sender, ENDLESS, 5));
    EXPECT(OK, streamcode_sender_write(sender, "21.5", 4, &taken));
    EXPECT(NEEDS_INPUT, streamcode_sender_next(sender, &packet));
    EXPECT(OK, streamcode_sender_flush(sender));
    while (streamcode_sender_next(sender, &packet) == STREAMCODE_OK) {
        if (packet.number >= f->plan.budget) {
            EXPECT(OK, streamcode_receiver_push(f->receiver, packet.bytes, packet.length));
        }
    }
    CHECK(f->output.length == 4 && memcmp(f->output.at, "21.5", 4) == 0);
    streamcode_sender_free(sender);
}

static void a_sender_refuses_bad_calls(void) {
    streamcode_sender *sender;
    streamcode_packet packet;
    size_t taken;
    EXPECT(ERROR_NULL, streamcode_sender_new(NULL, FRAMED, 0));
    EXPECT(ERROR_NULL, streamcode_sender_new(&sender, NULL, 0));
    EXPECT(ERROR_WRONG_PLAN, streamcode_sender_new(&sender, PRODUCT, 0));
    CHECK(sender == NULL);
    EXPECT(ERROR_NULL, streamcode_sender_write(sender, "a", 1, &taken));
    EXPECT(ERROR_NULL, streamcode_sender_flush(sender));
    EXPECT(ERROR_NULL, streamcode_identify("a", 1, NULL));
    streamcode_sender_free(sender);

    EXPECT(OK, streamcode_sender_new(&sender, FRAMED, 0));
    EXPECT(ERROR_NULL, streamcode_sender_write(sender, NULL, 1, &taken));
    EXPECT(ERROR_NULL, streamcode_sender_write(sender, "a", 1, NULL));
    EXPECT(ERROR_ALIGNMENT, streamcode_sender_next(sender, misaligned(&packet)));
    EXPECT(ERROR_ARGUMENT, streamcode_sender_finish(sender));
    streamcode_sender_free(sender);
}

int main(void) {
    const char *tickets[] = {FRAMED, BARE, ENDLESS};
    for (size_t i = 0; i < COUNT(tickets); i++) {
        run(tickets[i], survives_the_budget);
        run(tickets[i], says_why_it_stopped);
        run(tickets[i], a_lost_tail_is_never_done);
        run(tickets[i], takes_a_buffer_at_any_alignment);
        run(tickets[i], refuses_bad_calls_and_goes_on);
        run(tickets[i], refuses_calls_from_its_sink);
    }
    run(FRAMED, resumes_and_tells_the_gap);
    run(ENDLESS, resumes_and_tells_the_gap);
    run(BARE, waits_for_a_lap_rather_than_give_nothing);
    run(BARE, works_a_little_at_a_time_on_bare_packets);
    run(FRAMED, works_a_little_at_a_time_on_frames);
    run(BARE, refuses_to_start_badly);
    run(FRAMED, stops_when_its_sink_fails);
    run(ENDLESS, a_flush_protects_what_was_written);
    a_sender_refuses_bad_calls();
    return EXIT_SUCCESS;
}
