// The host's files and exit status, through Arm's semihosting calls.

#ifndef SEMIHOSTING_H
#define SEMIHOSTING_H

#include <stdbool.h>
#include <stddef.h>

enum host_mode { HOST_READ = 1, HOST_UPDATE = 3, HOST_WRITE = 5 };

// A file that could not be opened gives no bytes and takes none.
int host_open(const char *name, enum host_mode mode);
size_t host_read(int file, void *bytes, size_t room);
bool host_write(int file, const void *bytes, size_t length);
bool host_seek(int file, size_t position);
__attribute__((noreturn)) void host_exit(int status);

#endif
