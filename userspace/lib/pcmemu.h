/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: libpcmemu
 *
 * Makes and inspects pcmemu disks. Include <pcmemu/pcmemu.h>, and link with -lpcmemu. The
 * library keeps no state and takes no lock, so any thread may call it at any time.
 *
 * A disk is named by its number, the N of /dev/pcmN. A function that fails returns a negative
 * errno and, unless ``err`` is NULL, leaves a sentence for the user in it:
 *
 * - -ENODEV: the module is not loaded.
 * - -ENXIO: there is no such disk.
 * - -EACCES, -EPERM: the caller lacks CAP_SYS_ADMIN. Only finding, listing and the
 *   ``pcmemu_read`` functions need no privilege.
 * - -EINVAL: a setting or an argument is wrong; nothing was changed.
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

/**
 * pcmemu_find() - look a disk up
 * @name: "pcm0", "0", or a path that leads to the disk.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: Its number, or a negative errno.
 */
int pcmemu_find(const char *name, struct pcmemu_error *err);

/**
 * pcmemu_path() - name a disk's node
 * @disk: Its number.
 * @path: Takes "/dev/pcmN".
 *
 * Return: @path.
 */
const char *pcmemu_path(unsigned int disk, char path[PCMEMU_PATH_SIZE]);

/**
 * pcmemu_list() - list the disks
 * @disks: Takes their numbers, in ascending order.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: How many there are, or a negative errno.
 */
int pcmemu_list(unsigned int disks[PCM_MAX_DISKS], struct pcmemu_error *err);

/**
 * pcmemu_read_text() - read one of a disk's attributes
 * @disk: Its number.
 * @name: A file of /sys/block/pcmN/pcm/.
 * @text: Takes its contents, without the newline.
 * @size: Of @text.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: 0, or a negative errno.
 */
int pcmemu_read_text(unsigned int disk, const char *name, char *text, size_t size,
		     struct pcmemu_error *err);

/**
 * pcmemu_read_counter() - read an attribute as a number
 * @disk: Its number.
 * @name: A file of /sys/block/pcmN/pcm/.
 * @value: Takes the number.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: 0, or a negative errno: -EOVERFLOW for a counter that has outgrown 64 bits, and can
 * still be read as text.
 */
int pcmemu_read_counter(unsigned int disk, const char *name, uint64_t *value,
			struct pcmemu_error *err);

/**
 * pcmemu_create() - make a disk, and wait for its node
 * @settings: key=value words.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: Its number, or a negative errno.
 */
int pcmemu_create(const char *settings, struct pcmemu_error *err);

/**
 * pcmemu_write_text() - change a setting that a live disk lets change
 * @disk: Its number.
 * @name: The setting, such as "clock".
 * @text: Its new value.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: 0, or a negative errno.
 */
int pcmemu_write_text(unsigned int disk, const char *name, const char *text,
		      struct pcmemu_error *err);

/**
 * pcmemu_destroy() - remove a disk
 * @disk: Its number.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: 0, or a negative errno: -EBUSY if the disk is in use.
 */
int pcmemu_destroy(unsigned int disk, struct pcmemu_error *err);

/**
 * pcmemu_save() - copy one instant of a disk
 * @disk: Its number.
 * @image: Takes a new, uncompressed image. Free it with free().
 * @size: Takes its size.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: 0, or a negative errno.
 */
int pcmemu_save(unsigned int disk, void **image, size_t *size, struct pcmemu_error *err);

/**
 * pcmemu_restore() - make a disk from an image, and wait for its node
 * @image: From pcmemu_save().
 * @size: Of @image.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: Its number, or a negative errno.
 */
int pcmemu_restore(const void *image, size_t size, struct pcmemu_error *err);

/**
 * pcmemu_inject() - stick cells, and keep the data
 * @disk: Its number.
 * @faults: The cells.
 * @count: Of @faults; at most %PCM_MAX_FAULTS.
 * @newly_stuck: NULL, or takes the number that were not stuck before.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: 0, or a negative errno.
 */
int pcmemu_inject(unsigned int disk, const struct pcm_fault *faults, uint32_t count,
		  uint32_t *newly_stuck, struct pcmemu_error *err);

/**
 * pcmemu_age() - fast-forward a disk, and keep its data
 * @disk: Its number.
 * @writes: To each physical page.
 * @stop_capacity: It ends early once effective_capacity is down to this many bytes.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: 0, 1 if it reached @stop_capacity, or a negative errno.
 */
int pcmemu_age(unsigned int disk, uint64_t writes, uint64_t stop_capacity,
	       struct pcmemu_error *err);

/**
 * pcmemu_jump() - fast-forward one physical page as a workload would, and keep the data
 * @disk: Its number.
 * @page: The page.
 * @lines: What a write does to each line of it, or NULL only to ask for its state and holder.
 * @line_count: The lines of a page.
 * @cell_rates: NULL, or a rate for each bit of the page.
 * @jump: How far; takes the results.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: 0 or a negative errno.
 */
int pcmemu_jump(unsigned int disk, uint32_t page, const struct pcm_line_use *lines,
		uint32_t line_count, const uint16_t *cell_rates, struct pcm_jump *jump,
		struct pcmemu_error *err);

/**
 * pcmemu_record_open() - start to record the host's writes
 * @disk: Its number.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: A descriptor, or a negative errno. Closing the descriptor drops the record.
 */
int pcmemu_record_open(unsigned int disk, struct pcmemu_error *err);

/**
 * pcmemu_record_read() - end a recording, and read its next page
 * @fd: From pcmemu_record_open().
 * @record: Takes the page and its planes; of %PCM_MAX_RECORDED_SIZE bytes.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: 1, 0 at the end, -ENOMEM if the recording ran out of room, or another negative errno.
 */
int pcmemu_record_read(int fd, struct pcm_recorded_page *record, struct pcmemu_error *err);

/**
 * pcmemu_pages() - describe physical pages
 * @disk: Its number.
 * @first: The first page.
 * @count: The most records to fill; may be 0.
 * @want: 0, or %PCM_PAGES_FLIPS.
 * @pages: Takes the records.
 * @total: NULL, or takes the number that exist.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: The number filled, or a negative errno.
 */
int pcmemu_pages(unsigned int disk, uint32_t first, uint32_t count, uint32_t want,
		 struct pcm_page_health *pages, uint32_t *total, struct pcmemu_error *err);

/**
 * pcmemu_cells() - describe a page's cells
 * @disk: Its number.
 * @page: A physical page.
 * @first: The first cell.
 * @count: The most records to fill; may be 0.
 * @cells: Takes the records.
 * @total: NULL, or takes the number that exist.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: The number filled, or a negative errno.
 */
int pcmemu_cells(unsigned int disk, uint32_t page, uint32_t first, uint32_t count,
		 struct pcm_cell_health *cells, uint32_t *total, struct pcmemu_error *err);

/**
 * pcmemu_events_open() - listen to a disk's events from now on
 * @disk: Its number.
 * @queue_length: Events that may wait to be read, or 0 for the default.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: A pollable descriptor, or a negative errno.
 */
int pcmemu_events_open(unsigned int disk, uint32_t queue_length, struct pcmemu_error *err);

/**
 * pcmemu_events_read() - wait for events, unless the descriptor is non-blocking
 * @fd: From pcmemu_events_open().
 * @records: Takes the events.
 * @capacity: Of @records.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: How many, 0 once the disk is gone, or a negative errno.
 */
int pcmemu_events_read(int fd, struct pcm_event_record *records, unsigned int capacity,
		       struct pcmemu_error *err);

/**
 * pcmemu_long_events_open() - listen to a disk's events, in records with room for any of them
 * @disk: Its number.
 * @queue_length: Events that may wait to be read, or 0 for the default.
 * @want: 0, or %PCM_EVENTS_CORRECTED for corrected errors too.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: A pollable descriptor, or a negative errno.
 */
int pcmemu_long_events_open(unsigned int disk, uint32_t queue_length, uint32_t want,
			    struct pcmemu_error *err);

/**
 * pcmemu_long_events_read() - as pcmemu_events_read(), for those records
 * @fd: From pcmemu_long_events_open().
 * @records: Takes the events.
 * @capacity: Of @records.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: How many, 0 once the disk is gone, or a negative errno.
 */
int pcmemu_long_events_read(int fd, struct pcm_long_record *records, unsigned int capacity,
			    struct pcmemu_error *err);

/**
 * pcmemu_retire() - take a page out of service
 * @disk: Its number.
 * @page: A physical page.
 * @err: NULL, or takes the reason for an error.
 *
 * This and the next three are orders, for a disk with retire=external. None can lose data.
 *
 * Return: 0, or a negative errno: -ENOSPC if the data would have no place.
 */
int pcmemu_retire(unsigned int disk, uint32_t page, struct pcmemu_error *err);

/**
 * pcmemu_migrate() - move a page's data
 * @disk: Its number.
 * @page: A physical page.
 * @target: Where to, or %PCM_NONE for anywhere.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: 0, or a negative errno: -ENOSPC if the data would have no place, or -EIO if @target
 * fails the write.
 */
int pcmemu_migrate(unsigned int disk, uint32_t page, uint32_t target, struct pcmemu_error *err);

/**
 * pcmemu_pair() - make two candidates a mirror pair
 * @disk: Its number.
 * @first: A physical page.
 * @second: Another.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: 0, or a negative errno: -EINVAL if they share a faulty byte.
 */
int pcmemu_pair(unsigned int disk, uint32_t first, uint32_t second, struct pcmemu_error *err);

/**
 * pcmemu_group() - make candidates a parity group
 * @disk: Its number.
 * @pages: Physical pages.
 * @count: Of @pages.
 * @parities: Pages of parity.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: 0, or a negative errno: -EINVAL if too many of them share a faulty byte, or -ENOSPC if
 * the parity has no room.
 */
int pcmemu_group(unsigned int disk, const uint32_t *pages, uint32_t count, uint32_t parities,
		 struct pcmemu_error *err);

/**
 * pcmemu_request() - send any request
 * @number: Of the ioctl.
 * @disk: Its number.
 * @head: The start of the request, which it fills in.
 * @size: Of the whole request.
 * @err: NULL, or takes the reason for an error.
 *
 * Return: The ioctl's result, or a negative errno.
 */
int pcmemu_request(unsigned long number, unsigned int disk, struct pcm_request *head, size_t size,
		   struct pcmemu_error *err);

#ifdef __cplusplus
}
#endif

#endif
