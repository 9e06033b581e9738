// Erasure coding of shards.

#include <stdlib.h>
#include <string.h>

#include "support.h"

// Loses every third shard, as far as the code allows.
static void repairs(streamcode_shards *workspace, size_t k, size_t m, size_t length) {
    static uint8_t *shards[300];
    static size_t lost[300];
    size_t recovery_length = streamcode_shards_recovery_bytes(k, m, length);
    for (size_t i = 0; i < k + m; i++) {
        shards[i] = random_bytes(i < k ? length : recovery_length, (uint32_t)i + 1).at;
    }
    EXPECT(OK, streamcode_shards_encode(workspace, shards, k, m, length));

    size_t count = 0;
    for (size_t i = 0; i < k + m && count < m; i += 3) {
        lost[count++] = i;
        if (i < k) {
            memset(shards[i], 0, length);
        } else {
            free(shards[i]);
            shards[i] = NULL;
        }
    }
    EXPECT(OK, streamcode_shards_reconstruct(workspace, shards, k, m, length, lost, count));
    for (size_t i = 0; i < k; i++) {
        bytes sent = random_bytes(length, (uint32_t)i + 1);
        CHECK(memcmp(shards[i], sent.at, length) == 0);
        free(sent.at);
    }
    for (size_t i = 0; i < k + m; i++) {
        free(shards[i]);
    }
}

static void refuses_bad_calls(streamcode_shards *workspace) {
    uint8_t room[3][4] = {{1}, {2}, {0}};
    uint8_t *shards[] = {room[0], room[1], room[2]};
    const size_t lost[] = {0, 1, 3};
    EXPECT(ERROR_NULL, streamcode_shards_new(NULL));
    EXPECT(ERROR_NULL, streamcode_shards_encode(workspace, NULL, 2, 1, 4));
    EXPECT(ERROR_ALIGNMENT, streamcode_shards_encode(misaligned(workspace), shards, 2, 1, 4));
    EXPECT(ERROR_ARGUMENT, streamcode_shards_encode(workspace, shards, 0, 1, 4));
    EXPECT(ERROR_ARGUMENT, streamcode_shards_encode(workspace, shards, 2, 65535, 4));
    EXPECT(ERROR_ARGUMENT, streamcode_shards_encode(workspace, shards, 2, SIZE_MAX, 4));
    EXPECT(ERROR_ARGUMENT, streamcode_shards_encode(workspace, shards, 2, 1, SIZE_MAX));
    EXPECT(ERROR_LOST, streamcode_shards_reconstruct(workspace, shards, 2, 1, 4, lost, 2));
    EXPECT(ERROR_ARGUMENT, streamcode_shards_reconstruct(workspace, shards, 2, 1, 4, lost + 2, 1));
    shards[2] = NULL;
    EXPECT(ERROR_NULL, streamcode_shards_encode(workspace, shards, 2, 1, 4));
    EXPECT(ERROR_ARGUMENT, streamcode_shards_reconstruct(workspace, shards, 2, 1, 4, lost, 1));
    CHECK(room[0][0] == 1 && room[1][0] == 2);
}

int main(void) {
    streamcode_shards *workspace;
    EXPECT(OK, streamcode_shards_new(&workspace));
    repairs(NULL, 10, 4, 1000);
    repairs(workspace, 3, 5, 1);
    repairs(workspace, 200, 100, 131);
    refuses_bad_calls(workspace);
    streamcode_shards_free(workspace);
    streamcode_shards_free(NULL);
    return EXIT_SUCCESS;
}
