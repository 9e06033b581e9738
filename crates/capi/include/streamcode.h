// streamcode: error-correcting codes that decode in one pass, in far less memory than the message.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
//   streamcode_listener_*, streamcode_transmitter_*   a link that loses packets or also flips bits
//   streamcode_carousel_*                             a sender of a stored message, with no heap
//   streamcode_receiver_*, streamcode_sender_*        a link that loses packets: one plan, no key
//   streamcode_decoder_*, streamcode_encoder_*        a link that flips bits, with no key
//   streamcode_plan_*                                 choosing a code, on a host
//   streamcode_rs_*                                   plain Reed-Solomon codewords
//   streamcode_shards_*                               erasure coding of equally long shards
//
// Terms:
//
//   plan     The parameters of a code, chosen for a message length, a memory and an amount of damage.
//   ticket   A plan as one line of text. `streamcode plan --c-header` prints one as a macro, with
//            STREAMCODE_BUFFER_BYTES and the other macros of a plan that are named below.
//   budget   The number of packets that may be lost, or of bits that may be flipped, anywhere.
//   frame    A packet with a header and a checksum or authentication tag. A bare packet has neither.
//            A coded frame also has an error-correcting code, against noise or jamming.
//   lap      One transmission of a finite stream. A sender may repeat it.
//   serial   Under a key, the number of one run of a sender. Receivers refuse replays by it.
//
// Statuses are named here without their STREAMCODE_.
//
// Every function refuses a null or misaligned pointer, unless it says that one may be null. Bytes
// may be at any alignment, and an empty array may be null. The caller promises the rest:
//
//   - A pointer is valid for its type or its stated length, and a ticket ends in a zero byte.
//   - What a call writes, a receiver's buffer included, overlaps none of its other arguments.
//   - An object is used by one thread or interrupt at a time. Different objects share nothing.
//
// No Rust panic unwinds into C. On a host it becomes ERROR_INTERNAL, and on bare metal it calls
// abort(). A handle is set to null if its object cannot be made. If the heap refuses a buffer whose
// size comes from a plan, the status is ERROR_ALLOCATION. Any other failed allocation aborts.

#ifndef STREAMCODE_H
#define STREAMCODE_H

// Written by cbindgen from the Rust source. Do not edit.

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The length of a message's name, from `streamcode_key_digest`.
#define STREAMCODE_NAME_BYTES 16

// A flag for a receiver or listener: continue after loss past the budget, or after joining late.
// Whatever cannot be recovered is left out of the output, and finishing then returns ERROR_GAPS.
#define STREAMCODE_RESUME 1

// The next `length` `bytes` of the message, which belong at `offset`.
#define STREAMCODE_EVENT_DATA 1

// Under STREAMCODE_RESUME, `missed_bytes` of the message were left out, starting at `offset`.
#define STREAMCODE_EVENT_GAP 2

// The listener began to collect a stream. It may still switch to another.
#define STREAMCODE_EVENT_HEARD 3

// The listener committed to a stream, whose data follows.
#define STREAMCODE_EVENT_CHOSEN 4

// Under STREAMCODE_RESUME, the listener left an endless stream for a new one. Offsets restart at 0.
#define STREAMCODE_EVENT_RESTART 5

// A stream is ignored because the listener is bound to another: the sender restarted or changed
// its message, or there are two senders.
#define STREAMCODE_EVENT_RIVAL 6

// A stream is ignored because its plan does not fit the buffer.
#define STREAMCODE_EVENT_TOO_LARGE 7

// A listener's flag: take only the run whose serial is the options' `serial`.
#define STREAMCODE_ONLY_SERIAL 2

// A listener's flag: take only runs whose serial is above the options' `serial`.
#define STREAMCODE_AFTER_SERIAL 4

// The deadline of a listener that is waiting for no packet.
#define STREAMCODE_NEVER 18446744073709551615ull

// A transmitter's flag, for a link of datagrams. Frames of format 2 do not state their plan, so the
// ticket is sent among them, in datagrams that the budget does not protect.
#define STREAMCODE_ANNOUNCE 1

// The length of a decoder's secret, which seeds its random choices.
#define STREAMCODE_SECRET_BYTES 32

// The length of a message or stream that has no end.
#define STREAMCODE_ENDLESS 18446744073709551615ull

// The outcome of a call. Errors are negative, and a later release may add some.
enum streamcode_status
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // The call succeeded. A receiver or decoder wants more input.
  STREAMCODE_OK = 0,
  // The message or the stream is complete.
  STREAMCODE_DONE = 1,
  // The receiver takes no more input until its pending work is done.
  STREAMCODE_WORK_DUE = 2,
  // The sender has no packet until it gets more of the message.
  STREAMCODE_NEEDS_INPUT = 3,
  // A pointer is null.
  STREAMCODE_ERROR_NULL = -1,
  // A pointer is not aligned for its type.
  STREAMCODE_ERROR_ALIGNMENT = -2,
  // A number is out of range, or a length is not one that the plan or code has.
  STREAMCODE_ERROR_ARGUMENT = -3,
  // The buffer is smaller than the plan needs.
  STREAMCODE_ERROR_BUFFER = -4,
  // The object was never started, its start failed, or it has been ended or moved.
  STREAMCODE_ERROR_NOT_STARTED = -5,
  // The object was called from its own callback.
  STREAMCODE_ERROR_REENTERED = -6,
  // The receiver has work due, and did not take the packet.
  STREAMCODE_ERROR_BUSY = -7,
  // The sink, handler or link failed, so output was lost. Every later call returns this too.
  STREAMCODE_ERROR_SINK = -8,
  // The heap refused an allocation.
  STREAMCODE_ERROR_ALLOCATION = -9,
  // The library has a bug. Do not use the object again.
  STREAMCODE_ERROR_INTERNAL = -10,
  // The text is not a ticket, or was mistyped or truncated.
  STREAMCODE_ERROR_TICKET = -11,
  // The ticket is from a later release.
  STREAMCODE_ERROR_TICKET_VERSION = -12,
  // The ticket's checksum is right, but it is not a valid plan, or names an inner code other than the one given.
  STREAMCODE_ERROR_TICKET_REFUSED = -13,
  // The plan does not suit this function, or the key, serial, frame decoder or kind of input given.
  STREAMCODE_ERROR_WRONG_PLAN = -14,
  // No plan meets the request.
  STREAMCODE_ERROR_NO_PLAN = -15,
  // No packet of this plan arrived, or with no ticket, no frame that states its plan.
  STREAMCODE_ERROR_NO_STREAM = -16,
  // The start of the stream was missed.
  STREAMCODE_ERROR_JOINED_LATE = -17,
  // More packets were lost than the budget allows.
  STREAMCODE_ERROR_LOST = -18,
  // The stream stopped, and another began.
  STREAMCODE_ERROR_SUPERSEDED = -19,
  // The packets of two streams were mixed.
  STREAMCODE_ERROR_MIXED = -20,
  // The stream stopped before the end of the message.
  STREAMCODE_ERROR_TRUNCATED = -21,
  // The stream or word is too damaged to decode.
  STREAMCODE_ERROR_DAMAGED = -22,
  // The output is complete, but more bits were flipped than the budget allows.
  STREAMCODE_ERROR_UNGUARANTEED = -23,
  // The stream has ended, but under STREAMCODE_RESUME part of the message was left out, or its
  // sender restarted. The bytes that were written are right.
  STREAMCODE_ERROR_GAPS = -24,
  // The text holds no key, several keys, or one that was mistyped or truncated.
  STREAMCODE_ERROR_KEY_TEXT = -25,
  // Keyed frames seem to have reached a listener that has no key. This status and the next two
  // rest on frames that could not be verified, so they are only hints.
  STREAMCODE_ERROR_NEEDS_KEY = -26,
  // Keyed frames arrived, but none was authentic. Against jamming, the serial or the position in
  // the stream may be wrong instead.
  STREAMCODE_ERROR_WRONG_KEY = -27,
  // Only frames without a key reached a listener that has one.
  STREAMCODE_ERROR_NOT_KEYED = -28,
  // Authentic frames arrived, but only with serials that are not accepted: a replay, or a sender
  // whose clock went back.
  STREAMCODE_ERROR_STALE = -29,
  // The checkpoint is damaged, or is from a later release.
  STREAMCODE_ERROR_CHECKPOINT = -30,
  // The checkpoint is for another plan or message.
  STREAMCODE_ERROR_OTHER_STREAM = -31,
  // The carousel's source failed. A later call may succeed.
  STREAMCODE_ERROR_SOURCE = -40,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum streamcode_status streamcode_status;
#else
typedef int32_t streamcode_status;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// An encoder of the product code or the Reed-Muller code, on the heap.
typedef struct streamcode_encoder streamcode_encoder;

// The code and tables that repair frames under one inner code: `streamcode_frame_decoder_24_12_8`
// is for length 24, dimension 12 and distance 8. A plan's header names its own as
// STREAMCODE_FRAME_DECODER. A static link takes only the frame decoders that the program names.
typedef struct streamcode_frame_decoder streamcode_frame_decoder;

// An inner code. `streamcode_inner_24_12_8` has length 24, dimension 12 and distance 8.
typedef struct streamcode_inner streamcode_inner;

// A decoding strategy and its two fields. `streamcode_staggered_16_12` is staggered windows, with
// symbols of 16 bits in the columns and of 12 in the rows.
typedef struct streamcode_method streamcode_method;

// A Reed–Solomon code in the cyclic form of the standards, on the heap. Once made, it allocates
// nothing.
//
// A word is the data and then the check bytes, and a short word belongs to the shortened code.
// With a depth above 1, each call takes that many words of one length, interleaved byte by byte.
typedef struct streamcode_rs streamcode_rs;

// A sender of packets without a key, on the heap. Alternate `streamcode_sender_write` and
// `streamcode_sender_next` until the whole message is written. Then finish, and take the remaining
// packets. A `streamcode_transmitter` runs that loop for you, and adds keys and laps.
typedef struct streamcode_sender streamcode_sender;

// A workspace for erasure coding, on the heap. It serves any numbers and lengths of shards, and keeps
// its buffers from call to call. A call still allocates a few words for each shard.
//
// Any `data_count` of the data and recovery shards give back the data. There is at least one data
// shard, and at most 65,536 shards in all. Damage is not detected, so check each shard yourself.
typedef struct streamcode_shards streamcode_shards;

// The code that decodes soft input. A static link takes it only if the program names it.
typedef struct streamcode_soft_input streamcode_soft_input;

// A sender on the heap that turns a message into frames as the message arrives. It gives each frame
// to its `link`, in one call.
typedef struct streamcode_transmitter streamcode_transmitter;

// A key for XChaCha20-Poly1305. Its bytes must be uniformly random: a password will not do. Each
// sender needs its own key, and whoever holds a key can both read and forge that sender's frames.
//
// An object that is given a key keeps only subkeys, so the key may be wiped after that call.
typedef struct {
  // The secret.
  uint8_t bytes[32];
} streamcode_key;

// A listener's position in one stream. Store the bytes as they are: they have a version and a
// checksum, hold no secret, and are the same on every processor.
typedef struct {
  // The stored form.
  uint8_t bytes[64];
} streamcode_checkpoint;

// What a checkpoint records.
typedef struct {
  // The offset in the message at which output continues, or if `done` the message's length.
  uint64_t offset;
  // The newest serial heard of the stream, or 0 without a key.
  uint64_t serial;
  // Whether the stream was received to its end. A keyed listener then takes only higher serials.
  bool done;
} streamcode_checkpoint_summary;

// A receiver of the packets of one known plan, without a key. It uses no heap. For keys, unknown
// plans, reordering, offsets and checkpoints, use a `streamcode_listener`.
//
// Zero it before its first use, as static storage is. Do not move it once it has been started.
typedef struct {
  uint64_t opaque[80];
} streamcode_receiver;

// Takes the next `length` bytes of output, which are valid during the call. Returns 0, or anything
// else to stop its caller with ERROR_SINK. It must return: no `longjmp`, and no C++ exception.
typedef int (*streamcode_sink)(void *context, const uint8_t *bytes, size_t length);

// What a receiver has seen so far.
typedef struct {
  // The bytes given to the sink.
  uint64_t written;
  // The intact packets of the stream being received. While this grows, the sender is alive.
  uint64_t packets_received;
  // The packets that have not arrived although a later one has.
  uint64_t packets_lost;
  // The intact frames of other streams under the same plan.
  uint64_t foreign_frames;
  // The bytes that were in no intact frame of this plan.
  uint64_t skipped_bytes;
  // How often a resuming receiver left out part of the message.
  uint64_t gaps;
  // The bytes in those gaps.
  uint64_t missed_bytes;
  // Where in the message the latest gap starts. A packet causes at most one.
  uint64_t last_gap_offset;
  // The length of the latest gap, or 0.
  uint64_t last_gap_bytes;
  // How often a resuming receiver switched to a new endless stream.
  uint64_t restarts;
  // A finite stream has passed data that the receiver lacks, so it needs another lap.
  bool awaits_lap;
} streamcode_receiver_report;

// How a listener is to receive. Zero is each field's default, but `ticket` or `longest_frame` must
// be set. The options, and what they point to, are read only during the call that takes them.
typedef struct {
  // Take only streams of this plan. If null, take any stream whose frames state a plan that fits.
  const char *ticket;
  // Take only frames that are authentic under this key. If null, trust any frame whose checksum
  // is right, which anyone who can transmit can forge.
  //
  // A recording of an earlier run is authentic too. Refuse it with `serial` or `checkpoint`.
  const streamcode_key *key;
  // Continue from this checkpoint if its stream is heard and was not done. Any other stream starts
  // at offset 0, and under a key is taken only if its serial is higher than the checkpoint's.
  const streamcode_checkpoint *checkpoint;
  // What repairs coded frames. It is needed, with `ticket`, for a plan against noise or jamming.
  const streamcode_frame_decoder *frame_decoder;
  // `&streamcode_soft` to take coded frames through `streamcode_listener_push_soft` alone.
  const streamcode_soft_input *soft_input;
  // The serial for STREAMCODE_ONLY_SERIAL or STREAMCODE_AFTER_SERIAL, which both need a key. A plan
  // against jamming needs STREAMCODE_ONLY_SERIAL.
  uint64_t serial;
  // One of those two flags or neither, with or without STREAMCODE_RESUME.
  uint32_t flags;
  // Ignore frames of more bytes than this. The default is the length of the ticket's frames.
  uint32_t longest_frame;
  // Hold up to this many packets, at most 65,536, while an earlier one is missing. They take room
  // in the buffer: see `streamcode_listener_buffer_bytes`.
  uint32_t reorder;
  // Give up on a missing packet after this long, by `streamcode_listener_tick`. The default is 200.
  uint32_t reorder_wait_ms;
  // Give data only in whole pages of this length, each once, at rising multiples of it. Bytes past
  // the end of the message, or in a gap, are 0xff. The page is collected at the start of the
  // buffer, which needs this many bytes more.
  uint32_t page_bytes;
  // For `streamcode_listener_init_bare`, the link's own name for the message. Bare packets carry
  // none, so this is all that tells one message's checkpoint from another's.
  uint32_t identifier;
  // For later releases. It must be zeros.
  uint64_t reserved[4];
} streamcode_listener_options;

// The receiving end of a link that may lose, damage, repeat and reorder frames, and that other
// senders may share. It uses no heap and does no I/O.
//
// Zero it before its first use, as static storage is. Do not move it once it has been started.
//
// Its calls return OK while it wants more input, and DONE only when the whole message has been
// written. When the stream ends with part of the message left out, they return ERROR_GAPS.
typedef struct {
  uint64_t opaque[256];
} streamcode_listener;

// Something that happened in a listener. Fields that its kind does not use are zero.
typedef struct {
  // A STREAMCODE_EVENT_. Ignore a kind that you do not know: a later release may add some.
  uint32_t kind;
  // For DATA, the bytes.
  const uint8_t *bytes;
  // For DATA, their number, which is never 0.
  size_t length;
  // For DATA and GAP, the position in the message.
  uint64_t offset;
  // For GAP, its length.
  uint64_t missed_bytes;
  // For HEARD, CHOSEN, RIVAL and TOO_LARGE, the message's length or STREAMCODE_ENDLESS.
  uint64_t message_bytes;
  // For the same kinds, the STREAMCODE_BUFFER_BYTES of the stream's plan.
  uint64_t buffer_bytes;
} streamcode_event;

// Takes a listener's next event, which is valid during the call. Returns 0, or anything else to
// stop the listener with ERROR_SINK. It must return: no `longjmp`, and no C++ exception.
typedef int (*streamcode_handler)(void *context, const streamcode_event *event);

// What a listener has seen so far, of the stream that it chose or that has come furthest.
typedef struct {
  // The counts that a `streamcode_receiver` also has.
  streamcode_receiver_report stream;
  // The frames of a stream being collected, not counting stale ones. Reset a time-out only when
  // this grows, so that other traffic cannot postpone the time-out.
  uint64_t frames_taken;
  // How many of `stream.packets_received` were duplicates.
  uint64_t packets_repeated;
  // The frames that failed their checksum or tag, as far as they could be told from noise.
  uint64_t rejected_frames;
  // The authentic frames that came twice, too late, or with a serial that is not accepted.
  uint64_t stale_frames;
  // For later releases.
  uint64_t reserved[4];
} streamcode_listener_report;

// One packet, to be sent whole.
typedef struct {
  // The frame, or the payload if the plan is bare. Valid until the next call on its sender.
  const uint8_t *bytes;
  // The length of `bytes`, which is the same for every packet of a plan.
  size_t length;
  // The number that the receiver of a bare packet must be told.
  uint32_t number;
} streamcode_packet;

// A sender that makes any packet of a stored message by its number, with no heap. It reads the
// message through a callback for each packet, so the message must not change. Its plan must be
// finite, and its frames not coded.
//
// Zero it before its first use, as static storage is. Do not move it once it has been started.
typedef struct {
  uint64_t opaque[48];
} streamcode_carousel;

// Copies the `length` bytes of the message that start at `offset` to `bytes`. Returns 0, or anything
// else to fail the call with ERROR_SOURCE. It must return: no `longjmp`, and no C++ exception.
typedef int (*streamcode_source)(void *context, uint64_t offset, uint8_t *bytes, size_t length);

// A decoder of the product code, which corrects flipped bits without a key. It uses no heap.
//
// Zero it before its first use, as static storage is. Do not move it once it has been started.
typedef struct {
  uint64_t opaque[384];
} streamcode_decoder;

// What a finished decoder can prove about the stream that it read.
typedef struct {
  // The bytes of the stream that the decoder read.
  uint64_t bytes_read;
  // At least this many bits were flipped.
  uint64_t flips_seen;
  // If the output is wrong, at least this many bits were flipped, or the decoder's random
  // choices failed, which has probability at most 2^-30.
  uint64_t flips_to_fool;
} streamcode_decoder_report;

// A plan, or the reason why there is none.
typedef struct {
  // The ticket, by which the other functions take the plan. Empty after an error.
  char ticket[264];
  // After an error, its cause in words, and what would work instead. Otherwise empty.
  char refusal[264];
  // The length of the message, or STREAMCODE_ENDLESS.
  uint64_t message_bytes;
  // The length of the stream, or STREAMCODE_ENDLESS.
  uint64_t stream_bytes;
  // The buffer that a receiver or decoder needs.
  uint64_t buffer_bytes;
  // The packets that may be lost anywhere, or if `packet_bytes` is 0 the bits that may be flipped.
  uint64_t budget;
  // The length of every packet, or 0 if the plan is not of the packet code.
  uint64_t packet_bytes;
  // Whether packets have no frame.
  bool bare;
} streamcode_plan;

// A request for the packet code. Zero is the default of all but the first two fields.
typedef struct {
  // The length of the message, or STREAMCODE_ENDLESS.
  uint64_t message_bytes;
  // The most that the receiver's buffer may take.
  uint64_t memory_bytes;
  // The share of a finite stream's packets that may be lost anywhere, from 0 to 1.
  double lost_share;
  // Instead of `lost_share`, the bytes of the stream that may be lost.
  uint64_t lost_bytes;
  // In addition, the probability that each packet is lost independently.
  double random_loss;
  // The most bytes in a packet. The default is 1,200, or against jamming 65,507.
  uint64_t packet_bytes;
  // Whether the link numbers and checks packets itself, so that they need no frame.
  bool bare;
} streamcode_packet_request;

// A request for the packet code with more terms. Zero is the default of all but `packets`.
typedef struct {
  // The message, the memory and the loss.
  streamcode_packet_request packets;
  // The probability that each bit is flipped independently. The link may also lose or insert
  // bits, and the frames that such a slip touches count as lost packets.
  double noise;
  // Under a key, the share of a finite stream's bits that a jammer may flip, anywhere.
  double tolerance;
  // Under a key, the fewest such flips to survive, whatever share of the stream they are.
  uint64_t flips;
  // Instead of `flips`, the longest stream allowed: the plan has the greatest tolerance within it.
  uint64_t longest_stream_bytes;
  // The newest format that the receiver knows, 2 or 3. The default is the library's newest.
  uint32_t format;
  // Whether frames are encrypted and authenticated under a key.
  bool keyed;
  // For bare packets, whether the plan is for any message of at most `message_bytes`.
  bool up_to;
  // For later releases. It must be zeros.
  uint64_t reserved[4];
} streamcode_link_request;

// More about a plan of the packet code.
typedef struct {
  // Against jamming, the bits that may be flipped anywhere if no packet is lost. Otherwise 0.
  uint64_t budget_flips;
  // The buffer that a carousel needs, if it can send the plan.
  uint64_t carousel_buffer_bytes;
  // Whether the message may be shorter than the plan's `message_bytes`.
  bool up_to;
  // Whether both ends need a key.
  bool keyed;
  // Whether frames are coded, so that a listener needs a frame decoder.
  bool coded;
  // Whether a listener must be given the ticket, because the frames do not state their plan.
  bool needs_ticket;
  // Whether the plan is against jamming, so that a listener must be given the run's serial.
  bool needs_serial;
  // For later releases.
  uint64_t reserved[4];
} streamcode_link_plan;

// A request for the product code. Zero is the default of all but the first two fields.
typedef struct {
  // The length of the message.
  uint64_t message_bytes;
  // The most that the decoder's buffer may take.
  uint64_t memory_bytes;
  // The share of the stream's bits that may be flipped, from 0 to 1.
  double tolerance;
  // The fewest flips to survive, whatever share of the stream they are.
  uint64_t flips;
  // Instead of `flips`, the longest stream allowed: the plan has the greatest tolerance within it.
  uint64_t longest_stream_bytes;
  // The newest format that the decoder knows, 1 or 2. The default is 2.
  uint32_t format;
  // Whether the stream is for reading short ranges, instead of the whole message.
  bool linear;
} streamcode_product_request;

// The terms of a live plan. Zero is the default of all but `latency_ms`.
typedef struct {
  // The longest that the sender waits between packets while it has data, from 1 to 60,000.
  uint32_t latency_ms;
  // The longest time for which the link may lose every packet.
  uint32_t outage_ms;
  // The longest that loss may delay a byte. The default is 3 outages and 20 latencies.
  uint32_t max_delay_ms;
  // The bytes that the source gives each second. The default is one slice in each latency.
  uint32_t source_rate;
  // For later releases. It must be zeros.
  uint64_t reserved[2];
} streamcode_live_terms;

// The times and rates of a live plan.
typedef struct {
  // The time from one slice of new data to the next, which is the delay with no loss.
  uint64_t tick_us;
  // The worst delay under loss within the budget.
  uint64_t delay_us;
  // The longest outage that is survived if nothing else is lost.
  uint64_t longest_outage_us;
  // The most bytes of the message that the plan carries in a second.
  uint64_t capacity;
  // The bytes of frames in a second if every frame is full.
  uint64_t peak_link_rate;
  // For later releases.
  uint64_t reserved[3];
} streamcode_timing;

// Finds the whole records in a listener's events. It uses no heap, and needs no freeing.
//
// Zero it before its first use, as static storage is. Do not move it once it has been started.
typedef struct {
  uint64_t opaque[48];
} streamcode_record_reader;

// One whole record.
typedef struct {
  // The bytes that were sent.
  const uint8_t *bytes;
  // Their number, which may be 0.
  size_t length;
  // The records that its sender had before it.
  uint64_t number;
  // How many records just before it were not delivered.
  uint64_t missed;
} streamcode_record;

// Takes the next record, which is valid during the call. Returns 0, or anything else to stop the
// reader with ERROR_SINK. It must return: no `longjmp`, and no C++ exception.
typedef int (*streamcode_record_handler)(void *context, const streamcode_record *record);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The value for a listener's `soft_input`.
extern const streamcode_soft_input streamcode_soft;

// The frame decoder for any plan. It links every inner code and field.
extern const streamcode_frame_decoder streamcode_frame_decoder_any;

extern const streamcode_frame_decoder streamcode_frame_decoder_8_8_1;

extern const streamcode_frame_decoder streamcode_frame_decoder_9_8_2;

extern const streamcode_frame_decoder streamcode_frame_decoder_13_8_4;

extern const streamcode_frame_decoder streamcode_frame_decoder_16_8_5;

extern const streamcode_frame_decoder streamcode_frame_decoder_20_8_8;

extern const streamcode_frame_decoder streamcode_frame_decoder_128_8_64;

extern const streamcode_frame_decoder streamcode_frame_decoder_10_10_1;

extern const streamcode_frame_decoder streamcode_frame_decoder_11_10_2;

extern const streamcode_frame_decoder streamcode_frame_decoder_15_10_4;

extern const streamcode_frame_decoder streamcode_frame_decoder_22_10_8;

extern const streamcode_frame_decoder streamcode_frame_decoder_31_10_12;

extern const streamcode_frame_decoder streamcode_frame_decoder_56_10_24;

extern const streamcode_frame_decoder streamcode_frame_decoder_64_10_28;

extern const streamcode_frame_decoder streamcode_frame_decoder_512_10_256;

extern const streamcode_frame_decoder streamcode_frame_decoder_13_12_2;

extern const streamcode_frame_decoder streamcode_frame_decoder_18_12_4;

extern const streamcode_frame_decoder streamcode_frame_decoder_24_12_8;

extern const streamcode_method streamcode_windows_8_8;

extern const streamcode_method streamcode_windows_8_10;

extern const streamcode_method streamcode_windows_8_12;

extern const streamcode_method streamcode_windows_8_16;

extern const streamcode_method streamcode_windows_16_8;

extern const streamcode_method streamcode_windows_16_10;

extern const streamcode_method streamcode_windows_16_12;

extern const streamcode_method streamcode_windows_16_16;

extern const streamcode_method streamcode_staggered_8_8;

extern const streamcode_method streamcode_staggered_8_10;

extern const streamcode_method streamcode_staggered_8_12;

extern const streamcode_method streamcode_staggered_8_16;

extern const streamcode_method streamcode_staggered_16_8;

extern const streamcode_method streamcode_staggered_16_10;

extern const streamcode_method streamcode_staggered_16_12;

extern const streamcode_method streamcode_staggered_16_16;

extern const streamcode_method streamcode_two_phases_8_8;

extern const streamcode_method streamcode_two_phases_8_10;

extern const streamcode_method streamcode_two_phases_8_12;

extern const streamcode_method streamcode_two_phases_8_16;

extern const streamcode_method streamcode_two_phases_16_8;

extern const streamcode_method streamcode_two_phases_16_10;

extern const streamcode_method streamcode_two_phases_16_12;

extern const streamcode_method streamcode_two_phases_16_16;

extern const streamcode_inner streamcode_inner_9_8_2;

extern const streamcode_inner streamcode_inner_13_8_4;

extern const streamcode_inner streamcode_inner_16_8_5;

extern const streamcode_inner streamcode_inner_20_8_8;

extern const streamcode_inner streamcode_inner_128_8_64;

extern const streamcode_inner streamcode_inner_11_10_2;

extern const streamcode_inner streamcode_inner_15_10_4;

extern const streamcode_inner streamcode_inner_22_10_8;

extern const streamcode_inner streamcode_inner_31_10_12;

extern const streamcode_inner streamcode_inner_56_10_24;

extern const streamcode_inner streamcode_inner_64_10_28;

extern const streamcode_inner streamcode_inner_13_12_2;

extern const streamcode_inner streamcode_inner_18_12_4;

extern const streamcode_inner streamcode_inner_24_12_8;

extern const streamcode_inner streamcode_inner_17_16_2;

extern const streamcode_inner streamcode_inner_22_16_4;

extern const streamcode_inner streamcode_inner_27_16_6;

extern const streamcode_inner streamcode_inner_32_16_8;

extern const streamcode_inner streamcode_inner_40_16_12;

extern const streamcode_inner streamcode_inner_56_16_20;

extern const streamcode_inner streamcode_inner_64_16_24;

extern const streamcode_inner streamcode_inner_128_16_52;

extern const streamcode_inner streamcode_inner_256_16_112;

extern const streamcode_inner streamcode_inner_512_16_240;

// A status in words. The text is constant, and never null.
const char *streamcode_status_text(int32_t status);

// Reads the contents of a key file from `streamcode keygen`, or 64 hexadecimal digits. The text may
// be UTF-8, UTF-16 or UTF-32, in either case, and needs no terminator. Returns OK or ERROR_KEY_TEXT.
streamcode_status streamcode_key_read(streamcode_key *key,
                                      const void *text,
                                      size_t length);

// Sets the STREAMCODE_NAME_BYTES at `name` to the keyed hash of a message, which is the name that
// `streamcode_transmitter_new_keyed` takes.
streamcode_status streamcode_key_digest(const streamcode_key *key,
                                        const void *message,
                                        size_t length,
                                        uint8_t *name);

// Overwrites a key with zeros, in a way that the compiler cannot optimise out. Null is ignored.
void streamcode_key_wipe(streamcode_key *key);

// Moves an unfinished checkpoint of a finite stream back to offset 0, and keeps its serial. Store
// the result before the output that the checkpoint describes is overwritten by another stream's.
streamcode_status streamcode_checkpoint_rewind(streamcode_checkpoint *checkpoint);

// Checks a stored checkpoint, and fills in `summary`, which may be null. Returns ERROR_CHECKPOINT
// for erased flash, an interrupted write or any other damage.
streamcode_status streamcode_checkpoint_read(const streamcode_checkpoint *checkpoint,
                                             streamcode_checkpoint_summary *summary);

// Starts a receiver, or restarts one.
//
// `buffer` needs the plan's STREAMCODE_BUFFER_BYTES, and belongs to the receiver until its last call.
// `flags` is 0 or STREAMCODE_RESUME. `context` is only passed to `sink`.
streamcode_status streamcode_receiver_init(streamcode_receiver *receiver,
                                           const char *ticket,
                                           uint32_t flags,
                                           void *buffer,
                                           size_t buffer_bytes,
                                           streamcode_sink sink,
                                           void *context);

// Takes a datagram, or the next bytes of a stream of frames, split anywhere, and does all the work
// that they cause. Returns OK, or DONE once the receiver wants no more input. Under
// STREAMCODE_RESUME only `streamcode_receiver_finish` says whether the message is complete.
streamcode_status streamcode_receiver_push(streamcode_receiver *receiver,
                                           const void *bytes,
                                           size_t length);

// Like `streamcode_receiver_push`, for one bare packet and the number that its sender gave it. The
// link must check each packet, and keep different messages apart.
streamcode_status streamcode_receiver_push_bare(streamcode_receiver *receiver,
                                                uint32_t number,
                                                const void *payload,
                                                size_t length);

// Takes bytes of a stream of frames until work is due, and sets `taken` to the number consumed. Offer the
// rest again after the work. Returns OK, WORK_DUE or DONE, in time proportional to the bytes.
streamcode_status streamcode_receiver_offer(streamcode_receiver *receiver,
                                            const void *bytes,
                                            size_t length,
                                            size_t *taken);

// Takes one bare packet, and leaves any work for later. Returns OK, WORK_DUE or DONE. If work was
// already due it returns ERROR_BUSY, and the packet may be offered again after the work.
streamcode_status streamcode_receiver_offer_bare(streamcode_receiver *receiver,
                                                 uint32_t number,
                                                 const void *payload,
                                                 size_t length);

// Does some of the work that is due. Returns WORK_DUE if there is more, and otherwise OK or DONE.
//
// It stops after about `limit` field multiplications. The work comes in stages, and a call always
// completes one, so it may pass the limit. A stage takes at most one multiplication for each
// 16-bit symbol of a Reed-Solomon word, and a few for each slice of the word.
streamcode_status streamcode_receiver_work(streamcode_receiver *receiver, uint32_t limit);

// Returns DONE if the whole message has been written, and WORK_DUE if the receiver must work first.
// Otherwise returns ERROR_GAPS if the stream has ended with parts left out, or the reason why it
// has not ended. It changes nothing, so after a time-out the receiver may still continue.
streamcode_status streamcode_receiver_finish(streamcode_receiver *receiver);

// Fills in `report`.
streamcode_status streamcode_receiver_get_report(streamcode_receiver *receiver,
                                                 streamcode_receiver_report *report);

// Sets `bytes` to the size of the buffer in which a listener with `options` can receive the plan of
// `ticket`. That is the plan's STREAMCODE_BUFFER_BYTES, unless the options reorder, take soft
// input, ask for pages, or allow frames longer than the plan's.
streamcode_status streamcode_listener_buffer_bytes(const streamcode_listener_options *options,
                                                   const char *ticket,
                                                   uint64_t *bytes);

// Starts a listener, or restarts one. `buffer` belongs to the listener until its last call, and
// limits the plans that it accepts. `context` is only passed to `handler`.
streamcode_status streamcode_listener_init(streamcode_listener *listener,
                                           const streamcode_listener_options *options,
                                           void *buffer,
                                           size_t buffer_bytes,
                                           streamcode_handler handler,
                                           void *context);

// Like `streamcode_listener_init`, in much less flash, for keyed frames that state their plan.
//
// The options must set `key` and `longest_frame`, and not `ticket`, `reorder` or `soft_input`. The
// listener has no clock, and takes no live plan: it reports such a stream as a RIVAL.
streamcode_status streamcode_listener_init_keyed(streamcode_listener *listener,
                                                 const streamcode_listener_options *options,
                                                 void *buffer,
                                                 size_t buffer_bytes,
                                                 streamcode_handler handler,
                                                 void *context);

// Like `streamcode_listener_init_keyed`, for coded frames under a key. The options must set `key`,
// `ticket` and `frame_decoder`, and not `reorder` or `soft_input`.
streamcode_status streamcode_listener_init_coded(streamcode_listener *listener,
                                                 const streamcode_listener_options *options,
                                                 void *buffer,
                                                 size_t buffer_bytes,
                                                 streamcode_handler handler,
                                                 void *context);

// Like `streamcode_listener_init`, in under half the flash, for bare packets alone. The listener's
// only events are DATA, and it has no clock.
//
// The options may set only `ticket`, `checkpoint`, `identifier`, `page_bytes` and STREAMCODE_RESUME.
// A checkpoint of another plan or identifier is refused with ERROR_OTHER_STREAM. With one that is
// done, the listener is done too.
streamcode_status streamcode_listener_init_bare(streamcode_listener *listener,
                                                const streamcode_listener_options *options,
                                                void *buffer,
                                                size_t buffer_bytes,
                                                streamcode_handler handler,
                                                void *context);

// Overwrites the listener, and so its subkeys, with zeros. Restarting a listener does that too.
// The buffer holds no key, but may still hold decrypted parts of the message.
streamcode_status streamcode_listener_end(streamcode_listener *listener);

// Takes the next bytes of a stream of frames, split anywhere, and does all the work that they
// cause. With no bytes it only does the work that is due.
streamcode_status streamcode_listener_push(streamcode_listener *listener,
                                           const void *bytes,
                                           size_t length);

// Takes one datagram, and does all the work that it causes. Use this where the link keeps packet
// boundaries, so that a truncated frame cannot delay the next.
streamcode_status streamcode_listener_push_datagram(streamcode_listener *listener,
                                                    const void *bytes,
                                                    size_t length);

// Takes one bare packet of the options' ticket, with the number that its sender gave it, and does
// all the work that it causes. The link must check each packet, and keep different messages apart.
streamcode_status streamcode_listener_push_bare(streamcode_listener *listener,
                                                uint32_t number,
                                                const void *payload,
                                                size_t length);

// Like `streamcode_listener_push`, for a listener with `soft_input`. There is one value for each bit, and a
// byte's most significant bit comes first. A value is positive for a 0 and negative for a 1, larger
// if it is more certain, and 0 for an erasure. The plan's guarantee is about the signs, with each
// erasure counted as a flip.
streamcode_status streamcode_listener_push_soft(streamcode_listener *listener,
                                                const int8_t *values,
                                                size_t count);

// Passes over `bytes` of the stream that are known to be lost, or to have gone by before the
// listener started. Each frame that they touch counts as a lost packet. Only a plan against jamming
// needs this, because its frames are found by their position.
streamcode_status streamcode_listener_skip(streamcode_listener *listener, uint64_t bytes);

// Like `streamcode_listener_push`, but stops when work is due, and then returns WORK_DUE. Sets
// `taken` to the number of bytes consumed. Offer the rest again after `streamcode_listener_work`.
streamcode_status streamcode_listener_offer(streamcode_listener *listener,
                                            const void *bytes,
                                            size_t length,
                                            size_t *taken);

// Like `streamcode_listener_push_datagram`, but leaves any work for later and returns WORK_DUE. If
// work was already due it returns ERROR_BUSY, and the datagram may be offered again after the work.
// With coded frames it does all the work, so use `streamcode_listener_offer` for them.
streamcode_status streamcode_listener_offer_datagram(streamcode_listener *listener,
                                                     const void *bytes,
                                                     size_t length);

// Like `streamcode_listener_offer_datagram`, for a bare packet.
streamcode_status streamcode_listener_offer_bare(streamcode_listener *listener,
                                                 uint32_t number,
                                                 const void *payload,
                                                 size_t length);

// Does some of the work that is due, and returns WORK_DUE if there is more. `limit` is as for
// `streamcode_receiver_work`.
streamcode_status streamcode_listener_work(streamcode_listener *listener, uint32_t limit);

// Sets the listener's clock, in milliseconds from any origin. Returns WORK_DUE if the wait for a
// missing packet has run out. Call it before each input, and at the deadline.
//
// Only reordering uses the clock. If it is never set, the listener gives up on a missing packet
// only when the reordering queue is full.
streamcode_status streamcode_listener_tick(streamcode_listener *listener, uint64_t now_ms);

// Sets `deadline_ms` to the time at which to tick if no input comes first, or to STREAMCODE_NEVER.
streamcode_status streamcode_listener_get_deadline(streamcode_listener *listener,
                                                   uint64_t *deadline_ms);

// Ends the input, and decodes all that is held. Returns DONE if the message is complete, and
// otherwise the reason why not. Under STREAMCODE_RESUME a missing tail counts as a gap.
streamcode_status streamcode_listener_finish(streamcode_listener *listener);

// Fills in `report`.
streamcode_status streamcode_listener_get_report(streamcode_listener *listener,
                                                 streamcode_listener_report *report);

// Fills in `checkpoint` with the listener's position. It covers exactly the data that the handler
// has been given, so store it only once that data is safe. Returns ERROR_NO_STREAM until a stream has been chosen.
streamcode_status streamcode_listener_get_checkpoint(streamcode_listener *listener,
                                                     streamcode_checkpoint *checkpoint);

// Sets `identifier` to the hash of a message that `streamcode encode` puts in its frames.
streamcode_status streamcode_identify(const void *message, size_t length, uint32_t *identifier);

// Makes a sender whose frames carry `identifier`. Different messages under one plan must have
// different identifiers: use a random number, or for a finite stream `streamcode_identify`.
streamcode_status streamcode_sender_new(streamcode_sender **sender,
                                        const char *ticket,
                                        uint32_t identifier);

// Takes the next bytes of the message, and sets `taken` to the number consumed. That is 0 while
// packets are waiting to be taken, and past the end of the message.
streamcode_status streamcode_sender_write(streamcode_sender *sender,
                                          const void *bytes,
                                          size_t length,
                                          size_t *taken);

// Pads an endless stream, so that its next packets fully protect all that has been written. Call
// it when the source pauses. It does nothing to a finite stream.
streamcode_status streamcode_sender_flush(streamcode_sender *sender);

// Ends the message. Returns ERROR_ARGUMENT if part of a finite message has not been written.
streamcode_status streamcode_sender_finish(streamcode_sender *sender);

// Returns OK and sets `packet` to the next packet, or else returns NEEDS_INPUT or DONE.
streamcode_status streamcode_sender_next(streamcode_sender *sender, streamcode_packet *packet);

// Frees a sender. Null is ignored.
void streamcode_sender_free(streamcode_sender *sender);

// Makes a transmitter without a key. `identifier` is as for `streamcode_sender_new`, and `flags` is
// 0 or STREAMCODE_ANNOUNCE. `context` is only passed to `link`.
streamcode_status streamcode_transmitter_new(streamcode_transmitter **transmitter,
                                             const char *ticket,
                                             uint32_t identifier,
                                             uint32_t flags,
                                             streamcode_sink link,
                                             void *context);

// Makes a transmitter for a keyed plan.
//
// `serial` must be greater than that of every earlier run under this key. Use the time, or a
// counter that is stored before it is used.
//
// `name` has STREAMCODE_NAME_BYTES. Take it from `streamcode_key_digest`, so that receivers can
// combine two runs over the same message. If the message is not known in advance, use fresh random
// bytes. Never send different messages under one name: receivers would mix them, and with a
// repeated serial the nonces would repeat too.
streamcode_status streamcode_transmitter_new_keyed(streamcode_transmitter **transmitter,
                                                   const char *ticket,
                                                   const streamcode_key *key,
                                                   uint64_t serial,
                                                   const uint8_t *name,
                                                   streamcode_sink link,
                                                   void *context);

// Takes the next bytes of the message, and sends every frame that they make ready. Returns
// ERROR_ARGUMENT if they run past the end of the message.
streamcode_status streamcode_transmitter_send(streamcode_transmitter *transmitter,
                                              const void *bytes,
                                              size_t length);

// Pads an endless stream until all that has been sent is fully protected. Call it when the source
// pauses. It does nothing to a finite stream.
streamcode_status streamcode_transmitter_flush(streamcode_transmitter *transmitter);

// Ends the message, and sends the remaining frames. Returns ERROR_ARGUMENT if part of a finite
// message has not been sent.
streamcode_status streamcode_transmitter_finish(streamcode_transmitter *transmitter);

// Starts another lap of a finite stream: send the same message again. Returns ERROR_ARGUMENT if
// the stream is endless or has not been finished.
streamcode_status streamcode_transmitter_next_lap(streamcode_transmitter *transmitter);

// Wipes a transmitter's subkeys, and frees it. Null is ignored. Do not call this from its `link`.
void streamcode_transmitter_free(streamcode_transmitter *transmitter);

// Starts a carousel without a key, or restarts one. `message_bytes` must be the plan's, or at most
// that under a plan for messages up to a length. `identifier` is as for `streamcode_sender_new`.
//
// `buffer` needs the plan's STREAMCODE_CAROUSEL_BUFFER_BYTES, and belongs to the carousel until its
// last call. `context` is only passed to `source`.
streamcode_status streamcode_carousel_init(streamcode_carousel *carousel,
                                           const char *ticket,
                                           uint64_t message_bytes,
                                           uint32_t identifier,
                                           void *buffer,
                                           size_t buffer_bytes,
                                           streamcode_source source,
                                           void *context);

// Like `streamcode_carousel_init`, for a keyed plan. It reads the whole message once, to hash it.
// `serial` is as for `streamcode_transmitter_new_keyed`: after a reboot, use a higher one.
streamcode_status streamcode_carousel_init_keyed(streamcode_carousel *carousel,
                                                 const char *ticket,
                                                 const streamcode_key *key,
                                                 uint64_t serial,
                                                 void *buffer,
                                                 size_t buffer_bytes,
                                                 streamcode_source source,
                                                 void *context);

// Sets `packets` to the number of packets in one lap.
streamcode_status streamcode_carousel_get_packets(streamcode_carousel *carousel, uint64_t *packets);

// Sets `packet` to the one with this `number`. Numbers run on through the laps, so any is valid.
//
// Under a key the number is part of the nonce, so one that is not greater than the last is refused
// with ERROR_ARGUMENT. To send a packet again, add a multiple of the packets in a lap.
streamcode_status streamcode_carousel_packet(streamcode_carousel *carousel,
                                             uint64_t number,
                                             streamcode_packet *packet);

// Overwrites the carousel, and so its subkeys, with zeros. Restarting a carousel does that too.
streamcode_status streamcode_carousel_end(streamcode_carousel *carousel);

// Starts a decoder of the whole message, or restarts one. It takes any ticket of the product code,
// and so links every decoding strategy, field and inner code: see `streamcode_decoder_init_named`.
//
// `secret` has STREAMCODE_SECRET_BYTES, which are read during the call. The guarantee needs about
// 128 of their bits to be unknown to the attacker, and fresh for each stream.
//
// `buffer` needs the plan's STREAMCODE_BUFFER_BYTES, and belongs to the decoder until its last call.
// `context` is only passed to `sink`.
streamcode_status streamcode_decoder_init(streamcode_decoder *decoder,
                                          const char *ticket,
                                          const uint8_t *secret,
                                          void *buffer,
                                          size_t buffer_bytes,
                                          streamcode_sink sink,
                                          void *context);

// Like `streamcode_decoder_init`, for the bytes of the message from `first` up to but not including
// `end`. A linear plan is read this way, and its buffer is enough for any range of 32 bytes.
streamcode_status streamcode_decoder_init_range(streamcode_decoder *decoder,
                                                const char *ticket,
                                                uint64_t first,
                                                uint64_t end,
                                                const uint8_t *secret,
                                                void *buffer,
                                                size_t buffer_bytes,
                                                streamcode_sink sink,
                                                void *context);

// Reads the next bytes of the stream, split anywhere. Returns OK, or DONE once the output is complete
// and the rest of the stream can be dropped. Either way, end with `streamcode_decoder_finish`.
streamcode_status streamcode_decoder_push(streamcode_decoder *decoder,
                                          const void *bytes,
                                          size_t length);

// Ends the stream. A missing tail counts as erased, so the sink may get more output.
//
// Only DONE means that the output is complete and guaranteed. `report` may be null, and is
// filled in with DONE or ERROR_UNGUARANTEED.
streamcode_status streamcode_decoder_finish(streamcode_decoder *decoder,
                                            streamcode_decoder_report *report);

// Like `streamcode_decoder_init`, but a static link then takes only this method and this inner
// code. They are the plan's STREAMCODE_METHOD and STREAMCODE_INNER. A ticket that needs any
// other method or inner code is refused, and so is a linear plan.
streamcode_status streamcode_decoder_init_named(streamcode_decoder *decoder,
                                                const char *ticket,
                                                const streamcode_method *method,
                                                const streamcode_inner *inner,
                                                const uint8_t *secret,
                                                void *buffer,
                                                size_t buffer_bytes,
                                                streamcode_sink sink,
                                                void *context);

// Makes an encoder of `message`, which must have the plan's length. The message is not copied: it
// must stay as it is until the encoder is freed.
streamcode_status streamcode_encoder_new(streamcode_encoder **encoder,
                                         const char *ticket,
                                         const void *message,
                                         size_t length);

// Writes the next bytes of the stream, and sets `written` to their number, which is `room`
// until the stream ends. Returns DONE with the last bytes, and otherwise OK.
streamcode_status streamcode_encoder_fill(streamcode_encoder *encoder,
                                          void *bytes,
                                          size_t room,
                                          size_t *written);

// Frees an encoder. Null is ignored.
void streamcode_encoder_free(streamcode_encoder *encoder);

// Finds the shortest stream of packets for a request, in the newest format. Planning is for hosts:
// it uses the heap and floating point.
streamcode_status streamcode_plan_packets(streamcode_plan *plan,
                                          const streamcode_packet_request *request);

// Like `streamcode_plan_packets`, with a key, against noise or jamming, or for an older format.
streamcode_status streamcode_plan_link(streamcode_plan *plan,
                                       const streamcode_link_request *request);

// Checks a ticket of the packet code, and fills in what `streamcode_plan` does not say of it.
streamcode_status streamcode_plan_read_link(streamcode_link_plan *link, const char *ticket);

// Finds the shortest stream of the product code for a request.
streamcode_status streamcode_plan_product(streamcode_plan *plan,
                                          const streamcode_product_request *request);

// Checks a ticket of any code, and fills in its plan. The ticket may be `plan->ticket`.
streamcode_status streamcode_plan_read(streamcode_plan *plan, const char *ticket);

// Like `streamcode_plan_link`, for a live plan. The request's message must be STREAMCODE_ENDLESS,
// and its loss only random. Frames vary in length, up to the plan's `packet_bytes`.
streamcode_status streamcode_plan_live(streamcode_plan *plan,
                                       const streamcode_link_request *request,
                                       const streamcode_live_terms *terms);

// Checks a ticket, and fills in its timing. Returns ERROR_WRONG_PLAN if the plan is not live.
streamcode_status streamcode_plan_read_timing(streamcode_timing *timing, const char *ticket);

// Sends the frames of a live plan that are due by `now_us`, in microseconds from any origin. Under
// such a plan `streamcode_transmitter_send` only queues bytes, and `streamcode_transmitter_finish`
// only marks their end. The transmitter's identifier or name must be random.
streamcode_status streamcode_transmitter_tick(streamcode_transmitter *transmitter, uint64_t now_us);

// Sets `deadline_us` to the time of the next tick, which may be past. Sending or finishing can bring
// it forward. It is STREAMCODE_NEVER once the last frame has been sent, or if the plan is not live.
streamcode_status streamcode_transmitter_get_deadline(streamcode_transmitter *transmitter,
                                                      uint64_t *deadline_us);

// Sets `congested` to whether a live plan has queued what takes a second to send. The queue has no
// limit of its own, so then make the source wait, or drop its records.
streamcode_status streamcode_transmitter_is_congested(streamcode_transmitter *transmitter,
                                                      bool *congested);

// Fills in the plan that has the code of `ticket` and carries records. That must be an endless plan
// of format 3. The ticket may be `plan->ticket`.
streamcode_status streamcode_plan_for_records(streamcode_plan *plan, const char *ticket);

// Sends one record, under a plan from `streamcode_plan_for_records`. `count` is the number of records
// so far: start it at 0, and this adds 1. Add 1 yourself for each record that you drop, so that
// receivers count it as missed.
streamcode_status streamcode_transmitter_send_record(streamcode_transmitter *transmitter,
                                                     uint64_t *count,
                                                     const void *bytes,
                                                     size_t length);

// Starts a reader, or restarts one. `buffer` belongs to the reader until its last call. A record
// that is longer counts as missed. `context` is only passed to `handler`.
streamcode_status streamcode_record_reader_init(streamcode_record_reader *reader,
                                                void *buffer,
                                                size_t buffer_bytes,
                                                streamcode_record_handler handler,
                                                void *context);

// Gives a `streamcode_record_reader` any event of a listener, and returns a status. This is a
// `streamcode_handler`, so a listener can be started with it and with the reader as its context.
int streamcode_record_reader_hear(void *reader, const streamcode_event *event);

// Makes the code over the field of a primitive `polynomial` of degree at most 8, given with its
// top bit. Each word has `parity` check bytes. Other libraries call `first_root` fcr, and
// `root_step` prim.
streamcode_status streamcode_rs_new(streamcode_rs **code,
                                    uint32_t polynomial,
                                    uint32_t first_root,
                                    uint32_t root_step,
                                    size_t parity,
                                    size_t depth);

// Makes the code of a QR block (ISO/IEC 18004).
streamcode_status streamcode_rs_qr(streamcode_rs **code, size_t parity);

// Makes the code of a Data Matrix ECC 200 block (ISO/IEC 16022).
streamcode_status streamcode_rs_data_matrix(streamcode_rs **code, size_t parity);

// Makes the (204,188) code of DVB transport packets (ETSI EN 300 744).
streamcode_status streamcode_rs_dvb(streamcode_rs **code);

// Makes a CCSDS code: (255,223) if `parity` is 32, or (255,239) if it is 16. CCSDS 131.0-B sends
// bytes in the dual basis, at a depth of 1 to 5, or 8.
streamcode_status streamcode_rs_ccsds(streamcode_rs **code,
                                      size_t parity,
                                      bool dual_basis,
                                      size_t depth);

// Overwrites the check bytes at the end of `word` with those of the data before them.
streamcode_status streamcode_rs_encode(const streamcode_rs *code, void *word, size_t length);

// Returns OK if `word` is a codeword, and ERROR_DAMAGED if it is not.
streamcode_status streamcode_rs_check(const streamcode_rs *code, const void *word, size_t length);

// Corrects `word` in place. `erasures` are the positions whose bytes are unknown. `changed`, which
// may be null, is set to how many bytes changed.
//
// It succeeds exactly when some codeword has 2 * errors + erasures <= parity.
// Otherwise it returns ERROR_DAMAGED, and leaves the word as it was.
streamcode_status streamcode_rs_decode(streamcode_rs *code,
                                       void *word,
                                       size_t length,
                                       const size_t *erasures,
                                       size_t erasure_count,
                                       size_t *changed);

// Frees a code. Null is ignored.
void streamcode_rs_free(streamcode_rs *code);

// Makes a workspace.
streamcode_status streamcode_shards_new(streamcode_shards **workspace);

// The length of a recovery shard: `shard_bytes`, rounded up to an even number if there are more
// than 256 shards in all.
size_t streamcode_shards_recovery_bytes(size_t data_count,
                                        size_t recovery_count,
                                        size_t shard_bytes);

// Overwrites the recovery shards with those of the data. `shards` points to each data shard, of
// `shard_bytes` bytes, and then to each recovery shard. No two overlap. `workspace` may be null.
streamcode_status streamcode_shards_encode(streamcode_shards *workspace,
                                           uint8_t *const *shards,
                                           size_t data_count,
                                           size_t recovery_count,
                                           size_t shard_bytes);

// Overwrites each lost data shard with its true bytes. `lost` lists positions in `shards`, in any
// order. The other arguments are those of encoding, but a lost recovery shard may be null.
//
// Returns ERROR_LOST, and changes nothing, if more than `recovery_count` shards are lost.
streamcode_status streamcode_shards_reconstruct(streamcode_shards *workspace,
                                                uint8_t *const *shards,
                                                size_t data_count,
                                                size_t recovery_count,
                                                size_t shard_bytes,
                                                const size_t *lost,
                                                size_t lost_count);

// Frees a workspace. Null is ignored.
void streamcode_shards_free(streamcode_shards *workspace);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* STREAMCODE_H */
