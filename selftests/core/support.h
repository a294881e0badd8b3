/* SPDX-License-Identifier: GPL-2.0 */
/* Disks and data for the tests. What cannot go on aborts, which fails the test. */
#ifndef PCM_SUPPORT_H
#define PCM_SUPPORT_H

#include "core/base/random.h"
#include "core/disk/device.h"

__printf(1, 2) __attribute__((noreturn)) void fail(const char *format, ...);

/* NULL if the settings are refused, with the reason in @err. */
struct pcm_device *try_disk(const char *settings, pcm_notify_fn *notify, void *context,
			    struct pcm_text *err);
__printf(1, 2) struct pcm_device *new_disk(const char *format, ...);

/* Runs the self-check, and destroys the disk. */
void end_disk(struct pcm_device *dev);
void check_disk(struct pcm_device *dev);

/* The overhead_bits of a disk with these settings. */
u64 overhead_of(const char *settings);

/* Whether the settings are refused with a message that holds @words. */
bool is_refused(const char *settings, const char *words);

/* With ONLY=TEXT in the environment, tests over the registry skip examples that lack it. */
bool is_selected(const char *settings);

typedef void visit_fn(const char *settings);

/* Visits the selected examples of every kind in a layer. */
void with_every_example(enum pcm_layer layer, visit_fn *visit);

void fill_random(void *buf, size_t size, u64 *random);

int write_page(struct pcm_device *dev, u32 page, const void *data);
bool page_holds(struct pcm_device *dev, u32 page, const void *data);

/* Through the public interface, so stored data survives. */
void inject(struct pcm_device *dev, u32 page, u32 cell, u32 value);

#define counter(dev, id) pcm_device_counter(dev, PCM_##id)

#endif
