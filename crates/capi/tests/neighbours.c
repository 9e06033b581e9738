// The static library in one program with another Rust library.

#include <streamcode.h>

// The digits of a number, from the other library.
size_t other(size_t number);

int main(void) {
    streamcode_plan plan;
    streamcode_packet_request request = {.message_bytes = 1000, .memory_bytes = 4096};
    return streamcode_plan_packets(&plan, &request) != STREAMCODE_OK || other(1000) != 4;
}
