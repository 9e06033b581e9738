/* Written by `streamcode plan --c-header`. It also serves as --plan. */

#define STREAMCODE_TICKET "sc3-packets-keyed-n204800-w315.2-d8.8.80-49e258af"

/* The receiver's buffer, at any alignment. */
#define STREAMCODE_BUFFER_BYTES 16336u

/* The length of the message. */
#define STREAMCODE_MESSAGE_BYTES 204800u

/* The length of the stream. */
#define STREAMCODE_STREAM_BYTES 706320u

/* The length of every packet. */
#define STREAMCODE_PACKET_BYTES 218u

/* The packets in the stream. */
#define STREAMCODE_PACKETS 3240u

/* The packets that may be lost anywhere. */
#define STREAMCODE_BUDGET_PACKETS 325u

/* The buffer of the sender with no heap. */
#define STREAMCODE_CAROUSEL_BUFFER_BYTES 1372u
