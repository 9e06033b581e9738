// Planning, and the texts of statuses.

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support.h"

static streamcode_plan plan;

static bool says(const char *words) {
    return plan.ticket[0] == '\0' && strstr(plan.refusal, words) != NULL;
}

static void check_it_reads_back(void) {
    streamcode_plan read = plan;
    EXPECT(OK, streamcode_plan_read(&read, read.ticket));
    CHECK(strcmp(read.ticket, plan.ticket) == 0 && read.refusal[0] == '\0');
    CHECK(read.stream_bytes == plan.stream_bytes && read.budget == plan.budget);
}

static void plans_packets(void) {
    streamcode_packet_request request = {
        .message_bytes = 20000, .memory_bytes = 4096, .lost_share = 0.1, .packet_bytes = 51};
    request.bare = true;
    EXPECT(OK, streamcode_plan_packets(&plan, &request));
    CHECK(plan.message_bytes == 20000 && plan.buffer_bytes <= 4096);
    CHECK(plan.bare && plan.packet_bytes <= 51);
    CHECK(plan.budget >= plan.stream_bytes / plan.packet_bytes / 10);
    check_it_reads_back();

    request.lost_bytes = 5000;
    EXPECT(ERROR_ARGUMENT, streamcode_plan_packets(&plan, &request));
    CHECK(says("not both"));

    request = (streamcode_packet_request){
        .message_bytes = STREAMCODE_ENDLESS, .memory_bytes = 8192, .lost_bytes = 20000};
    EXPECT(OK, streamcode_plan_packets(&plan, &request));
    CHECK(plan.stream_bytes == STREAMCODE_ENDLESS && !plan.bare && plan.packet_bytes > 51);
    CHECK(plan.budget * plan.packet_bytes >= 20000);

    request.random_loss = NAN;
    EXPECT(ERROR_ARGUMENT, streamcode_plan_packets(&plan, &request));
    request.random_loss = 0;
    request.memory_bytes = 10;
    EXPECT(ERROR_NO_PLAN, streamcode_plan_packets(&plan, &request));
    CHECK(says("a memory of"));
}

static void plans_keys_and_formats(void) {
    streamcode_link_request request = {
        .packets = {.message_bytes = 20000, .memory_bytes = 8192, .lost_share = 0.1}};
    const struct {
        uint32_t format;
        bool keyed;
        uint64_t packet_bytes;
        const char *start;
        bool needs_ticket;
    } cases[] = {{0, false, 222, "sc3-packets-n", false},
                 {2, false, 222, "sc2-packets-n", true},
                 {3, true, 222, "sc3-packets-keyed-n", false},
                 {0, true, 100, "sc3-packets-keyed-short-n", true}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        request.format = cases[i].format;
        request.keyed = cases[i].keyed;
        request.packets.packet_bytes = cases[i].packet_bytes;
        EXPECT(OK, streamcode_plan_link(&plan, &request));
        CHECK(strstr(plan.ticket, cases[i].start) == plan.ticket);
        streamcode_link_plan link;
        EXPECT(OK, streamcode_plan_read_link(&link, plan.ticket));
        CHECK(link.needs_ticket == cases[i].needs_ticket && link.keyed == cases[i].keyed);
        check_it_reads_back();
    }
    request.format = 2;
    EXPECT(ERROR_NO_PLAN, streamcode_plan_link(&plan, &request));
    CHECK(says("a key needs format 3"));
    request.format = 4;
    EXPECT(ERROR_ARGUMENT, streamcode_plan_link(&plan, &request));
    request.format = 3;
    request.reserved[0] = 1;
    EXPECT(ERROR_ARGUMENT, streamcode_plan_link(&plan, &request));
}

static void plans_up_to_a_length(void) {
    streamcode_link_request request = {
        .packets = {.message_bytes = 20000, .memory_bytes = 4096, .packet_bytes = 51},
        .up_to = true};
    EXPECT(ERROR_NO_PLAN, streamcode_plan_link(&plan, &request));
    CHECK(says("bare packets"));
    request.packets.bare = true;
    EXPECT(OK, streamcode_plan_link(&plan, &request));
    CHECK(link_of(&plan).up_to && plan.message_bytes == 20000);
}

static void plans_coded_frames(void) {
    streamcode_link_request request = {
        .packets = {.message_bytes = 2000, .memory_bytes = 4096, .packet_bytes = 222}};
    streamcode_link_plan link;
    request.noise = 0.01;
    EXPECT(OK, streamcode_plan_link(&plan, &request));
    EXPECT(OK, streamcode_plan_read_link(&link, plan.ticket));
    CHECK(link.coded && link.needs_ticket && !link.needs_serial && plan.packet_bytes <= 222);

    request.noise = 0;
    request.tolerance = 0.01;
    EXPECT(ERROR_NO_PLAN, streamcode_plan_link(&plan, &request));
    CHECK(says("key"));
    request.keyed = true;
    EXPECT(OK, streamcode_plan_link(&plan, &request));
    EXPECT(OK, streamcode_plan_read_link(&link, plan.ticket));
    CHECK(link.needs_serial && link.budget_flips >= plan.stream_bytes * 8 / 100);

    request.tolerance = 0;
    request.flips = 500;
    EXPECT(OK, streamcode_plan_link(&plan, &request));
    EXPECT(OK, streamcode_plan_read_link(&link, plan.ticket));
    CHECK(link.budget_flips >= 500);
    request.longest_stream_bytes = 100;
    EXPECT(ERROR_ARGUMENT, streamcode_plan_link(&plan, &request));
    request.flips = 0;
    EXPECT(ERROR_NO_PLAN, streamcode_plan_link(&plan, &request));
}

static void plans_the_product_code(void) {
    streamcode_product_request request = {
        .message_bytes = 2000, .memory_bytes = 1024, .tolerance = 0.01};
    for (request.format = 1; request.format <= 2; request.format++) {
        EXPECT(OK, streamcode_plan_product(&plan, &request));
        CHECK(plan.ticket[2] == (char)('0' + request.format) && plan.buffer_bytes <= 1024);
        CHECK(plan.budget == plan.stream_bytes * 8 / 100 && plan.packet_bytes == 0);
        check_it_reads_back();
    }
    EXPECT(ERROR_ARGUMENT, streamcode_plan_product(&plan, &request));
    CHECK(says("formats"));

    request.format = 1;
    request.tolerance = 0;
    request.flips = 300;
    request.linear = true;
    EXPECT(OK, streamcode_plan_product(&plan, &request));
    CHECK(plan.budget >= 300 && strstr(plan.ticket, "-linear-") != NULL);

    request.longest_stream_bytes = 100;
    EXPECT(ERROR_ARGUMENT, streamcode_plan_product(&plan, &request));
    request.flips = 0;
    EXPECT(ERROR_NO_PLAN, streamcode_plan_product(&plan, &request));
    CHECK(says("as short as 100 bytes"));
}

static void refuses_bad_calls(void) {
    streamcode_product_request request = {0};
    EXPECT(ERROR_NULL, streamcode_plan_product(NULL, &request));
    EXPECT(ERROR_ALIGNMENT, streamcode_plan_product(misaligned(&plan), &request));
    EXPECT(ERROR_ALIGNMENT, streamcode_plan_product(&plan, misaligned(&request)));
    EXPECT(ERROR_NULL, streamcode_plan_packets(&plan, NULL));
    EXPECT(ERROR_NULL, streamcode_plan_read(&plan, NULL));
    CHECK(says(streamcode_status_text(STREAMCODE_ERROR_NULL)));
    EXPECT(ERROR_TICKET, streamcode_plan_read(&plan, "sc2-packets-n1-w23.6-d6.7.5-0e6ec37f"));
    CHECK(says("checksum"));
    CHECK(strcmp(streamcode_status_text(INT32_MIN), "unknown status") == 0);
}

int main(void) {
    plans_packets();
    plans_keys_and_formats();
    plans_up_to_a_length();
    plans_coded_frames();
    plans_the_product_code();
    refuses_bad_calls();
    return EXIT_SUCCESS;
}
