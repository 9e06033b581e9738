#include "semihosting.h"

#include <stdint.h>

enum operation {
    SYS_OPEN = 0x01,
    SYS_WRITE = 0x05,
    SYS_READ = 0x06,
    SYS_SEEK = 0x0a,
    SYS_EXIT_EXTENDED = 0x20
};

#define APPLICATION_EXIT 0x20026

static uintptr_t call(enum operation operation, uintptr_t a, uintptr_t b, uintptr_t c) {
    const uintptr_t arguments[] = {a, b, c};
    register uintptr_t r0 __asm__("r0") = operation;
    register const uintptr_t *r1 __asm__("r1") = arguments;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

int host_open(const char *name, enum host_mode mode) {
    size_t length = 0;
    while (name[length] != '\0') {
        length++;
    }
    return (int)call(SYS_OPEN, (uintptr_t)name, mode, length);
}

bool host_seek(int file, size_t position) {
    return call(SYS_SEEK, (uintptr_t)file, position, 0) == 0;
}

// Reading and writing return the bytes that they did not move.

size_t host_read(int file, void *bytes, size_t room) {
    size_t left = call(SYS_READ, (uintptr_t)file, (uintptr_t)bytes, room);
    return left < room ? room - left : 0;
}

bool host_write(int file, const void *bytes, size_t length) {
    return call(SYS_WRITE, (uintptr_t)file, (uintptr_t)bytes, length) == 0;
}

void host_exit(int status) {
    for (;;) {
        call(SYS_EXIT_EXTENDED, APPLICATION_EXIT, (uintptr_t)status, 0);
    }
}
