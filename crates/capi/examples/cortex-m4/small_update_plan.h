/* Written by `streamcode plan --c-header`. It also serves as --plan. */

#define STREAMCODE_TICKET "sc3-packets-bare-upto-n204800-w184.6-d13.13.37-f564473d"

/* The receiver's buffer, at any alignment. */
#define STREAMCODE_BUFFER_BYTES 10164u

/* The greatest length of the message. */
#define STREAMCODE_MESSAGE_BYTES 204800u

/* The greatest length of the stream. */
#define STREAMCODE_STREAM_BYTES 649350u

/* The length of every packet. */
#define STREAMCODE_PACKET_BYTES 222u

/* The packets in the stream. */
#define STREAMCODE_PACKETS 2925u

/* The packets that may be lost anywhere. */
#define STREAMCODE_BUDGET_PACKETS 297u

/* The buffer of the sender with no heap. */
#define STREAMCODE_CAROUSEL_BUFFER_BYTES 940u
