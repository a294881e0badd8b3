/* SPDX-License-Identifier: GPL-2.0 */
/* The page policy of a replay: its program, if it has one, and its score. Any error exits. */
#ifndef PCMCTL_POLICY_REPLAYED_H
#define PCMCTL_POLICY_REPLAYED_H

#include "pcmctl/input/settings.h"
#include "pcmctl/output/output.h"
#include "pcmctl/policy/program.h"
#include "sim/lab/lab.h"

struct replayed_policy {
	struct program program;
	struct lab lab;
	u64 lost_before, failed_before; /* by a disk from a snapshot */
	struct score score;
};

/* With a program, retire=external is the default. */
void replayed_policy_choose(const struct replayed_policy *policy, struct settings *settings);
/* From here on, each request must be followed by lab_deliver(). */
void replayed_policy_start(struct replayed_policy *policy, struct pcm_device *dev);
void replayed_policy_finish(struct replayed_policy *policy);
/* Adds what the disk's counters lack of the score to @result or, for NULL, prints it. */
void replayed_policy_show(const struct replayed_policy *policy, struct json_object *result);

#endif
