/* Written by `streamcode plan --c-header`. It also serves as --plan. */

#define STREAMCODE_TICKET "sc3-packets-bare-upto-n204800-w230.18-d39.39.12-a96840b3"

/* The receiver's buffer, at any alignment. */
#define STREAMCODE_BUFFER_BYTES 16272u

/* The greatest length of the message. */
#define STREAMCODE_MESSAGE_BYTES 204800u

/* The greatest length of the stream. */
#define STREAMCODE_STREAM_BYTES 513864u

/* The length of every packet. */
#define STREAMCODE_PACKET_BYTES 216u

/* The packets in the stream. */
#define STREAMCODE_PACKETS 2379u

/* The packets that may be lost anywhere. */
#define STREAMCODE_BUDGET_PACKETS 238u

/* The buffer of the sender with no heap. */
#define STREAMCODE_CAROUSEL_BUFFER_BYTES 980u
