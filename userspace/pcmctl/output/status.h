/* SPDX-License-Identifier: GPL-2.0 */
/* A disk's state and counters, printed alike whether it lives in the kernel or in this process. */
#ifndef PCMCTL_STATUS_H
#define PCMCTL_STATUS_H

#include "core/disk/device.h"
#include "pcmctl/output/output.h"

struct status {
	char device[32]; /* empty for a device in this process */
	char state[32];
	char config[PCM_CONFIG_SIZE];
	__uint128_t counters[PCM_NR_COUNTERS];
	__uint128_t events_dropped;
};

struct pcmemu_error;

/* The two sources. The first returns the library's result; -ENXIO if the disk has gone. */
int status_from_disk(struct status *status, unsigned int disk, struct pcmemu_error *err);
void status_from_device(struct status *status, const struct pcm_device *dev);

/* A new object, to which the caller may add. */
struct json_object *status_json(const struct status *status);
/* What to print after the state. */
static inline const char *status_doubt(const struct status *status)
{
	return status->counters[PCM_PAGES_UNSURE] ? ", unsure of its faults" : "";
}

/* Adds to the list of warnings in a command's JSON. */
void status_add_warning(struct json_object *object, const char *warning);
/* Adds the one that says that count=weak has had to estimate faults. */
void status_add_unsure_warning(struct json_object *object);

/* Says on stderr if count=weak has had to estimate faults. */
void status_warn(const struct status *status);
void status_print_table(const struct status *status);

#endif
