// Coded frames: noise, slips, jamming, outages and soft input.

#include <stdlib.h>
#include <string.h>

#include "support.h"

#define NOISE "sc3-packets-i24.12.8-c7-sync14.30-endless-w11.24-d5.6.2-7b84b8ca"
#define JAMMING "sc3-packets-keyed-i64.10.28-c5-shuffled-n1000-w4.250-d4.5.1-bfa781f7"
#define SERIAL 9

typedef struct {
    streamcode_plan plan;
    streamcode_key key;
    streamcode_listener_options options;
    // Whether the listener is started by streamcode_listener_init_coded.
    bool is_minimal;
    bytes message, stream, buffer, output;
} fixture;

static streamcode_listener listener;

static streamcode_status start(fixture *f) {
    uint64_t needed;
    EXPECT(OK, streamcode_listener_buffer_bytes(&f->options, f->plan.ticket, &needed));
    CHECK((needed > f->plan.buffer_bytes) == (f->options.soft_input != NULL));
    free(f->buffer.at);
    f->buffer = random_bytes(needed, 2);
    f->output.length = 0;
    return (f->is_minimal ? streamcode_listener_init_coded : streamcode_listener_init)(
        &listener, &f->options, f->buffer.at, f->buffer.length, collect_data, &f->output);
}

static void run(const char *ticket, void (*test)(fixture *)) {
    fixture f = {.plan = plan_of(ticket), .key = stored_key(), .message = random_bytes(1000, 1)};
    f.options.ticket = ticket;
    if (link_of(&f.plan).keyed) {
        f.options.frame_decoder = &streamcode_frame_decoder_64_10_28;
        f.options.key = &f.key;
        f.options.flags = STREAMCODE_ONLY_SERIAL;
        f.options.serial = SERIAL;
        f.stream = encode_keyed(ticket, SERIAL, f.message, 1);
    } else {
        f.options.frame_decoder = &streamcode_frame_decoder_24_12_8;
        f.stream = encode(&f.plan, f.message);
    }
    EXPECT(OK, start(&f));
    test(&f);
    free(f.message.at);
    free(f.stream.at);
    free(f.buffer.at);
    free(f.output.at);
}

static void survives_noise_a_slip_and_inversion(fixture *f) {
    flip(f->stream, f->stream.length * 8 / 50);
    // One bit is lost in the middle.
    for (size_t i = f->stream.length / 2; i + 1 < f->stream.length; i++) {
        f->stream.at[i] = (uint8_t)(f->stream.at[i] << 1 | f->stream.at[i + 1] >> 7);
    }
    for (size_t i = 0; i < f->stream.length; i++) {
        f->stream.at[i] ^= 0xff;
    }
    EXPECT(DONE, streamcode_listener_push(&listener, f->stream.at, f->stream.length));
    CHECK(equal(f->output, f->message));
}

static void survives_its_budget_of_flips(fixture *f) {
    uint64_t flips = link_of(&f->plan).budget_flips;
    CHECK(flips > 1000);
    flip(f->stream, flips);
    EXPECT(DONE, streamcode_listener_push(&listener, f->stream.at, f->stream.length));
    CHECK(equal(f->output, f->message));
}

static void must_be_told_of_an_outage(fixture *f) {
    size_t lost = f->plan.packet_bytes - 1;
    EXPECT(OK, streamcode_listener_push(&listener, f->stream.at + lost, f->stream.length - lost));
    EXPECT(ERROR_WRONG_KEY, streamcode_listener_finish(&listener));
    EXPECT(OK, start(f));
    EXPECT(OK, streamcode_listener_skip(&listener, lost));
    EXPECT(DONE, streamcode_listener_push(&listener, f->stream.at + lost, f->stream.length - lost));
    CHECK(equal(f->output, f->message));
}

static void soft_input_repairs_what_signs_cannot(fixture *f) {
    // Two bits in five are wrong, but are marked as doubtful.
    size_t count = 8 * f->stream.length;
    bytes chances = random_bytes(count, 3);
    int8_t *values = (int8_t *)chances.at;
    for (size_t i = 0; i < count; i++) {
        uint8_t mask = 0x80 >> i % 8;
        bool is_wrong = chances.at[i] < 256 * 2 / 5;
        f->stream.at[i / 8] ^= is_wrong ? mask : 0;
        values[i] = (int8_t)((f->stream.at[i / 8] & mask ? -1 : 1) * (is_wrong ? 1 : 100));
    }
    EXPECT(ERROR_WRONG_PLAN, streamcode_listener_push_soft(&listener, values, count));
    EXPECT(OK, streamcode_listener_push(&listener, f->stream.at, f->stream.length));
    CHECK(f->output.length == 0);

    f->options.soft_input = &streamcode_soft;
    EXPECT(OK, start(f));
    EXPECT(ERROR_WRONG_PLAN, streamcode_listener_push(&listener, f->stream.at, 1));
    EXPECT(DONE, streamcode_listener_push_soft(&listener, values, count));
    CHECK(equal(f->output, f->message));
    free(chances.at);
}

static void needs_its_frame_decoder_and_serial(fixture *f) {
    streamcode_listener_options right = f->options;
    f->options.frame_decoder = NULL;
    EXPECT(ERROR_WRONG_PLAN, start(f));
    f->options.frame_decoder = &streamcode_frame_decoder_56_10_24;
    EXPECT(ERROR_WRONG_PLAN, start(f));
    f->options = right;
    f->options.flags = STREAMCODE_AFTER_SERIAL;
    EXPECT(ERROR_WRONG_PLAN, start(f));
}

static void minimal_does_the_same_on_hard_input(fixture *f) {
    f->is_minimal = true;
    EXPECT(OK, start(f));
    must_be_told_of_an_outage(f);
    EXPECT(OK, start(f));
    survives_its_budget_of_flips(f);
    f->options.soft_input = &streamcode_soft;
    EXPECT(ERROR_WRONG_PLAN, start(f));
    f->options.soft_input = NULL;
    needs_its_frame_decoder_and_serial(f);
}

int main(void) {
    run(NOISE, survives_noise_a_slip_and_inversion);
    run(JAMMING, survives_its_budget_of_flips);
    run(JAMMING, must_be_told_of_an_outage);
    run(JAMMING, soft_input_repairs_what_signs_cannot);
    run(JAMMING, needs_its_frame_decoder_and_serial);
    run(JAMMING, minimal_does_the_same_on_hard_input);
    return EXIT_SUCCESS;
}
