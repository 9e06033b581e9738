// What the tests share. Every array is on the heap at its exact length, so that an overrun shows.

#ifndef SUPPORT_H
#define SUPPORT_H

#include <streamcode.h>

#define CHECK(condition) check((condition), #condition, __FILE__, __LINE__)
#define EXPECT(status, call) expect(STREAMCODE_##status, (call), #call, __FILE__, __LINE__)
#define COUNT(array) (sizeof(array) / sizeof *(array))

void check(bool holds, const char *text, const char *file, int line);
void expect(int32_t wanted, int32_t found, const char *text, const char *file, int line);

typedef struct {
    uint8_t *at;
    size_t length;
} bytes;

// Pseudorandom bytes, which are the same for the same seed.
bytes random_bytes(size_t length, uint32_t seed);
void append(bytes *to, const uint8_t *more, size_t length);
bool equal(bytes a, bytes b);
bool starts_with(bytes whole, bytes part);
size_t smaller(size_t a, size_t b);

// One byte past the start of an object, as a pointer that the compiler cannot see through.
void *misaligned(void *object);

// A sink that appends to the `bytes` that is its context.
int collect(void *context, const uint8_t *more, size_t length);

// A sink that counts its calls in the `int` that is its context, and fails.
int refuse(void *context, const uint8_t *more, size_t length);

extern const uint8_t SECRET[STREAMCODE_SECRET_BYTES];

streamcode_plan plan_of(const char *ticket);

// All zeros unless the plan is of the packet code.
streamcode_link_plan link_of(const streamcode_plan *plan);

// The whole stream of a plan of either kind. Packets lie end to end.
bytes encode(const streamcode_plan *plan, bytes message);

// The key of the stored streams.
streamcode_key stored_key(void);

// The frames of `laps` laps of a keyed plan, end to end.
bytes encode_keyed(const char *ticket, uint64_t serial, bytes message, int laps);

// A handler that appends data to the `bytes` that is its context.
int collect_data(void *context, const streamcode_event *event);

// Gives a receiver the packets of `stream` from number `first`, until it stops returning OK.
streamcode_status push_packets(streamcode_receiver *receiver, const streamcode_plan *plan,
                               bytes stream, size_t first);

// Gives a decoder the stream in small pieces, and returns what finishing does.
streamcode_status push_stream(streamcode_decoder *decoder, bytes stream,
                              streamcode_decoder_report *report);

// Flips this many bits, evenly spread.
void flip(bytes stream, uint64_t flips);

#endif
