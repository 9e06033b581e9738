// Measures an example from outside: the linker's --wrap sends its calls through here.
//
// meter.bin gets two words for each call: the bytes of the stream that it took or made, and its
// instructions. The last two words are 0 and the deepest use of the stack, in bytes.

#include <stdlib.h>
#include <streamcode.h>

#include "semihosting.h"

// The board's first timer counts down at 25 MHz. Under QEMU's -icount shift=0 an instruction
// takes a nanosecond.
#define TIMER_CONTROL (*(volatile uint32_t *)0x40000000)
#define TIMER_VALUE (*(volatile uint32_t *)0x40000004)
#define TIMER_RELOAD (*(volatile uint32_t *)0x40000008)
#define INSTRUCTIONS_A_TICK 40u

// Fills the stack beforehand, so that its deepest use shows.
#define PAINT 0xa5c3e187u

extern uint32_t board_bss_end[], board_stack_top[];

static int log_file;

static void record(uint32_t bytes, uint32_t value) {
    const uint32_t words[] = {bytes, value};
    if (!host_write(log_file, words, sizeof words)) {
        abort();
    }
}

static void restart_timer(void) {
    TIMER_VALUE = UINT32_MAX;
}

static uint32_t instructions_so_far(void) {
    uint32_t ticks = UINT32_MAX - TIMER_VALUE;
    if (ticks > UINT32_MAX / INSTRUCTIONS_A_TICK) {
        abort();
    }
    return ticks * INSTRUCTIONS_A_TICK;
}

// Times a loop of known length, so that no figure comes from a clock that counts something else.
static void check_timer(void) {
    const uint32_t instructions = 200000;
    uint32_t turns = instructions / 2;
    restart_timer();
    __asm__ volatile("1: subs %0, #1\n bne 1b" : "+r"(turns) : : "cc");
    uint32_t counted = instructions_so_far();
    if (counted < instructions || counted > instructions + 2 * INSTRUCTIONS_A_TICK) {
        abort();
    }
}

int __real_main(void);

int __wrap_main(void) {
    log_file = host_open("meter.bin", HOST_WRITE);
    TIMER_RELOAD = UINT32_MAX;
    TIMER_CONTROL = 1;
    check_timer();

    uintptr_t stack_pointer;
    __asm__ volatile("mov %0, sp" : "=r"(stack_pointer));
    for (volatile uint32_t *word = board_bss_end; (uintptr_t)word < stack_pointer; word++) {
        *word = PAINT;
    }
    int status = __real_main();
    const volatile uint32_t *deepest = board_bss_end;
    while (*deepest == PAINT) {
        deepest++;
    }
    record(0, (uintptr_t)board_stack_top - (uintptr_t)deepest);
    return status;
}

#define METER(name, parameters, arguments, stream_bytes)                                           \
    __typeof__(name) __real_##name, __wrap_##name;                                                 \
    streamcode_status __wrap_##name parameters {                                                   \
        restart_timer();                                                                           \
        streamcode_status status = __real_##name arguments;                                        \
        record(stream_bytes, instructions_so_far());                                               \
        return status;                                                                             \
    }

// clang-format off
#define METER_INIT(name)                                                                           \
    METER(name,                                                                                    \
          (streamcode_listener *listener, const streamcode_listener_options *options,              \
           void *buffer, size_t room, streamcode_handler handler, void *context),                  \
          (listener, options, buffer, room, handler, context), 0)

METER_INIT(streamcode_listener_init_keyed)
METER_INIT(streamcode_listener_init_coded)
METER_INIT(streamcode_listener_init_bare)
METER(streamcode_listener_offer,
      (streamcode_listener *listener, const void *bytes, size_t length, size_t *taken),
      (listener, bytes, length, taken), *taken)
METER(streamcode_listener_offer_bare,
      (streamcode_listener *listener, uint32_t number, const void *payload, size_t length),
      (listener, number, payload, length), length)
METER(streamcode_listener_work,
      (streamcode_listener *listener, uint32_t limit),
      (listener, limit), 0)
METER(streamcode_listener_get_checkpoint,
      (streamcode_listener *listener, streamcode_checkpoint *checkpoint),
      (listener, checkpoint), 0)
METER(streamcode_carousel_init_keyed,
      (streamcode_carousel *carousel, const char *ticket, const streamcode_key *key,
       uint64_t serial, void *buffer, size_t room, streamcode_source source, void *context),
      (carousel, ticket, key, serial, buffer, room, source, context), 0)
METER(streamcode_carousel_packet,
      (streamcode_carousel *carousel, uint64_t number, streamcode_packet *packet),
      (carousel, number, packet), packet->length)
METER(streamcode_decoder_init_named,
      (streamcode_decoder *decoder, const char *ticket, const streamcode_method *method,
       const streamcode_inner *inner, const uint8_t *secret, void *buffer, size_t room,
       streamcode_sink sink, void *context),
      (decoder, ticket, method, inner, secret, buffer, room, sink, context), 0)
METER(streamcode_decoder_push,
      (streamcode_decoder *decoder, const void *bytes, size_t length),
      (decoder, bytes, length), length)
METER(streamcode_decoder_finish,
      (streamcode_decoder *decoder, streamcode_decoder_report *report),
      (decoder, report), 0)
// clang-format on
