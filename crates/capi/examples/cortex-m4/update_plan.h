/* Written by `streamcode plan --c-header`. It also serves as --plan. */

#define STREAMCODE_TICKET "sc3-packets-keyed-i8.8.1-c14-sync3.2-n204800-w300.4-d16.16.41-50152214"

/* The receiver's buffer, at any alignment. */
#define STREAMCODE_BUFFER_BYTES 16316u

/* The length of the message. */
#define STREAMCODE_MESSAGE_BYTES 204800u

/* The length of the stream. */
#define STREAMCODE_STREAM_BYTES 749472u

/* The length of every packet. */
#define STREAMCODE_PACKET_BYTES 222u

/* The packets in the stream. */
#define STREAMCODE_PACKETS 3376u

/* The packets that may be lost anywhere. */
#define STREAMCODE_BUDGET_PACKETS 356u

/* For streamcode_listener_options. */
#define STREAMCODE_FRAME_DECODER (&streamcode_frame_decoder_8_8_1)
