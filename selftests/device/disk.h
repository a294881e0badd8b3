/* SPDX-License-Identifier: GPL-2.0 */
/* A kernel disk for one test. A helper that fails ends the test, saying why. */
#ifndef SELFTESTS_DEVICE_DISK_H
#define SELFTESTS_DEVICE_DISK_H

#include "core/kernel.h"
#include "lib/pcmemu.h"

struct disk {
	unsigned int number;
	char path[PCMEMU_PATH_SIZE];
	int fd; /* O_DIRECT; -1 once closed */
};

void disk_create(struct disk *disk, const char *settings);
void disk_close(struct disk *disk);
/* Does nothing if the test has destroyed it. */
void disk_destroy(struct disk *disk);

u64 disk_counter(const struct disk *disk, const char *name);
/* The text lasts until the next call. */
const char *disk_text(const struct disk *disk, const char *name);
/* Returns 0 or -errno. */
int disk_set(const struct disk *disk, const char *name, const char *value);

/* Zeroed and page-aligned. It lasts as long as the test's process. */
char *test_buffer(size_t size);
/* @size is a multiple of 8. */
void fill_randomly(void *buf, size_t size, u64 *random);

#endif
