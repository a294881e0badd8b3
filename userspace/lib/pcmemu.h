/* SPDX-License-Identifier: GPL-2.0 */
/*
 * libpcmemu: makes and inspects pcmemu disks. Link with -lpcmemu.
 *
 * A disk is named by its number, the N of /dev/pcmN. A function that fails returns a
 * negative errno and, unless @err is NULL, leaves a sentence for the user in it:
 *   -ENODEV           the module is not loaded
 *   -ENXIO            there is no such disk
 *   -EACCES, -EPERM   the caller lacks CAP_SYS_ADMIN
 *   -EINVAL           a setting or an argument is wrong; nothing was changed
 * The library keeps no state, so any thread may call it.
 */
#ifndef LIBPCMEMU_H
#define LIBPCMEMU_H

#include <stddef.h>
#include <stdint.h>

#include "uapi/pcmemu.h"

#ifdef __cplusplus
extern "C" {
#endif

#define PCMEMU_PATH_SIZE 32

struct pcmemu_error {
	char text[512];
};

/* These need no privilege. */

/* Returns the number of the disk called "pcm0" or "0", or of the one that a path leads to. */
int pcmemu_find(const char *name, struct pcmemu_error *err);
/* Fills @path with "/dev/pcmN", and returns it. */
const char *pcmemu_path(unsigned int disk, char path[PCMEMU_PATH_SIZE]);
/* Fills @disks in ascending order, and returns how many there are. */
int pcmemu_list(unsigned int disks[PCM_MAX_DISKS], struct pcmemu_error *err);
/*
 * Each reads one file of /sys/block/pcmN/pcm/. The text comes without its newline. A counter
 * that has outgrown 64 bits gives -EOVERFLOW, and can still be read as text.
 */
int pcmemu_read_text(unsigned int disk, const char *name, char *text, size_t size,
		     struct pcmemu_error *err);
int pcmemu_read_counter(unsigned int disk, const char *name, uint64_t *value,
			struct pcmemu_error *err);

/* These need CAP_SYS_ADMIN. */

/* Takes key=value words. Returns the new disk's number, once its node exists. */
int pcmemu_create(const char *settings, struct pcmemu_error *err);
/* Changes a setting that a live disk lets change, such as "clock". */
int pcmemu_write_text(unsigned int disk, const char *name, const char *text,
		      struct pcmemu_error *err);
/* Returns -EBUSY if the disk is in use. */
int pcmemu_destroy(unsigned int disk, struct pcmemu_error *err);
/* Copies one instant of a disk into a new, uncompressed image. Free it with free(). */
int pcmemu_save(unsigned int disk, void **image, size_t *size, struct pcmemu_error *err);
/* Returns the number of a new disk made from such an image, once its node exists. */
int pcmemu_restore(const void *image, size_t size, struct pcmemu_error *err);
/* Sticks up to PCM_MAX_FAULTS cells. @newly_stuck, if not NULL, omits those already stuck. */
int pcmemu_inject(unsigned int disk, const struct pcm_fault *faults, uint32_t count,
		  uint32_t *newly_stuck, struct pcmemu_error *err);
/*
 * Fast-forwards by @writes to each physical page, and keeps the data. Returns 0, or 1 if it
 * ended because effective_capacity was down to @stop_capacity bytes.
 */
int pcmemu_age(unsigned int disk, uint64_t writes, uint64_t stop_capacity,
	       struct pcmemu_error *err);
/*
 * Each fills up to @count records, from number @first, and returns how many. @want is 0 or
 * PCM_PAGES_FLIPS. @total, if not NULL, gets the number that exist; @count may be 0.
 */
int pcmemu_pages(unsigned int disk, uint32_t first, uint32_t count, uint32_t want,
		 struct pcm_page_health *pages, uint32_t *total, struct pcmemu_error *err);
int pcmemu_cells(unsigned int disk, uint32_t page, uint32_t first, uint32_t count,
		 struct pcm_cell_health *cells, uint32_t *total, struct pcmemu_error *err);
/* Returns a pollable descriptor for the events from now on. @queue_length may be 0. */
int pcmemu_events_open(unsigned int disk, uint32_t queue_length, struct pcmemu_error *err);
/* Waits for events, unless @fd is non-blocking. Returns how many, or 0 once the disk is gone. */
int pcmemu_events_read(int fd, struct pcm_event_record *records, unsigned int capacity,
		       struct pcmemu_error *err);

/*
 * Orders about physical pages, for a disk with retire=external. None can lose data. They return
 * -ENOSPC if the data would have no place, or the parity no room.
 */
int pcmemu_retire(unsigned int disk, uint32_t page, struct pcmemu_error *err);
/* @target may be PCM_NONE, for any. Returns -EIO if @target fails the write. */
int pcmemu_migrate(unsigned int disk, uint32_t page, uint32_t target, struct pcmemu_error *err);
/* These take candidates, and return -EINVAL if too many of them share a faulty byte. */
int pcmemu_pair(unsigned int disk, uint32_t first, uint32_t second, struct pcmemu_error *err);
int pcmemu_group(unsigned int disk, const uint32_t *pages, uint32_t count, uint32_t parities,
		 struct pcmemu_error *err);

/* Sends any request of @size bytes, after filling in its header. Returns the ioctl's result. */
int pcmemu_request(unsigned long number, unsigned int disk, struct pcm_request *head, size_t size,
		   struct pcmemu_error *err);

#ifdef __cplusplus
}
#endif

#endif
