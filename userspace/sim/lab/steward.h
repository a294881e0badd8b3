/* SPDX-License-Identifier: GPL-2.0 */
/* Takes a disk's events to an agent, and the agent's orders back to the disk. */
#ifndef PCM_SIM_STEWARD_H
#define PCM_SIM_STEWARD_H

#include "sim/lab/agent.h"

struct steward;

struct steward_ops {
	/* As pcm_device_order(). Its events may be posted meanwhile. */
	int (*obey)(struct steward *steward, const struct pcm_order *order, struct pcm_text *err);
	/* Sets the bits of a candidate's faulty bytes. */
	void (*find_faulty_bytes)(struct steward *steward, u32 page, u64 *vector);
	u64 (*now_us)(struct steward *steward);
};

struct steward {
	const struct steward_ops *ops;
	struct agent *agent; /* NULL if there is none; posting then does nothing */
	struct notice *waiting;
	size_t count;
	u64 *retired; /* a bit for each page that it has retired, whose errors are old news */
	u64 orders, refusals;
};

/* Hires the agent, if there is an @agency, and carries out its first orders. */
void steward_start(struct steward *steward, const struct steward_ops *ops,
		   const struct agency *agency, const struct agent_disk *disk);
void steward_stop(struct steward *steward);

/* These only queue, so a disk may call them with its locks held. */
void steward_post(struct steward *steward, const struct pcm_event *event);
void steward_post_error(struct steward *steward, const struct pcm_corrected *error);

/* Delivers all that waits, and all that comes of it. Returns the patience with the last error. */
u64 steward_deliver(struct steward *steward);

#endif
