// Live plans and records, on a simulated clock.

#include <stdlib.h>
#include <string.h>

#include "support.h"

#define RECORDS 60
#define RECORD_BYTES 40
#define PERIOD_US 20000

// Both ends of a link that is down from `down_us` until `up_us`.
typedef struct {
    streamcode_listener listener;
    streamcode_record_reader reader;
    uint8_t record[RECORD_BYTES];
    uint64_t now_us, down_us, up_us;
    uint64_t delivered, missed, worst_delay_us;
} fixture;

static int carry(void *context, const uint8_t *frame, size_t length) {
    fixture *f = context;
    if (f->now_us < f->down_us || f->now_us >= f->up_us) {
        streamcode_listener_push_datagram(&f->listener, frame, length);
    }
    return 0;
}

static bytes record_of(uint64_t number) {
    return random_bytes(1 + number % RECORD_BYTES, number);
}

static int take(void *context, const streamcode_record *record) {
    fixture *f = context;
    bytes sent = record_of(record->number);
    CHECK(record->length == sent.length && memcmp(record->bytes, sent.at, sent.length) == 0);
    free(sent.at);
    f->missed += record->missed;
    CHECK(record->number == f->missed + f->delivered++);
    uint64_t delay_us = f->now_us - record->number * PERIOD_US;
    f->worst_delay_us = delay_us > f->worst_delay_us ? delay_us : f->worst_delay_us;
    return 0;
}

// Sends the records through an outage of this length, and returns how many were missed.
static uint64_t run(const char *ticket, uint64_t outage_us, uint64_t most_delay_us) {
    fixture *f = calloc(1, sizeof *f);
    CHECK(f != NULL);
    f->down_us = 200000;
    f->up_us = f->down_us + outage_us;
    streamcode_listener_options options = {.ticket = ticket, .flags = STREAMCODE_RESUME};
    bytes buffer = random_bytes(plan_of(ticket).buffer_bytes, 1);
    EXPECT(OK, streamcode_record_reader_init(&f->reader, f->record, RECORD_BYTES, take, f));
    EXPECT(OK, streamcode_listener_init(&f->listener, &options, buffer.at, buffer.length,
                                        streamcode_record_reader_hear, &f->reader));
    streamcode_transmitter *transmitter;
    EXPECT(OK, streamcode_transmitter_new(&transmitter, ticket, 7, 0, carry, f));

    for (uint64_t count = 0, deadline_us = 0; deadline_us != STREAMCODE_NEVER;) {
        if (count < RECORDS && count * PERIOD_US <= deadline_us) {
            f->now_us = count * PERIOD_US;
            bytes next = record_of(count);
            EXPECT(OK,
                   streamcode_transmitter_send_record(transmitter, &count, next.at, next.length));
            free(next.at);
            if (count == RECORDS) {
                EXPECT(OK, streamcode_transmitter_finish(transmitter));
            }
        } else {
            f->now_us = deadline_us > f->now_us ? deadline_us : f->now_us;
            EXPECT(OK, streamcode_transmitter_tick(transmitter, f->now_us));
        }
        bool congested = true;
        EXPECT(OK, streamcode_transmitter_is_congested(transmitter, &congested));
        CHECK(!congested);
        EXPECT(OK, streamcode_transmitter_get_deadline(transmitter, &deadline_us));
    }
    uint64_t missed = f->missed;
    CHECK(f->delivered + missed == RECORDS && f->worst_delay_us <= most_delay_us);
    streamcode_transmitter_free(transmitter);
    free(buffer.at);
    free(f);
    return missed;
}

int main(void) {
    streamcode_link_request request = {.packets = {.message_bytes = STREAMCODE_ENDLESS,
                                                   .memory_bytes = 8192,
                                                   .packet_bytes = 200}};
    streamcode_live_terms terms = {.latency_ms = 10, .outage_ms = 100, .source_rate = 2000};
    streamcode_plan plan;
    streamcode_timing timing;
    EXPECT(OK, streamcode_plan_live(&plan, &request, &terms));
    EXPECT(OK, streamcode_plan_for_records(&plan, plan.ticket));
    EXPECT(OK, streamcode_plan_read_timing(&timing, plan.ticket));
    CHECK(timing.tick_us == 10000 && timing.delay_us <= 500000 && timing.capacity >= 2000);

    CHECK(run(plan.ticket, 0, timing.tick_us) == 0);
    CHECK(run(plan.ticket, 100000, timing.delay_us) == 0);
    uint64_t missed = run(plan.ticket, 600000, 600000 + timing.delay_us);
    CHECK(missed > 0 && missed <= 600000 / PERIOD_US);

    const char *finite = "sc3-packets-n1000-w5.100-d5.10.1-64e70371";
    EXPECT(ERROR_WRONG_PLAN, streamcode_plan_read_timing(&timing, finite));
    EXPECT(ERROR_WRONG_PLAN, streamcode_plan_for_records(&plan, finite));
    terms.max_delay_ms = 100;
    EXPECT(ERROR_NO_PLAN, streamcode_plan_live(&plan, &request, &terms));
    CHECK(strstr(plan.refusal, "worst delay") != NULL);
    static streamcode_record_reader unstarted;
    streamcode_event event = {.kind = STREAMCODE_EVENT_CHOSEN};
    EXPECT(ERROR_NOT_STARTED, streamcode_record_reader_hear(&unstarted, &event));
    return 0;
}
