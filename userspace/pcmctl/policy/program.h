/* SPDX-License-Identifier: GPL-2.0 */
/* The --policy option: a user's command, run once for each disk. Its failures end pcmctl. */
#ifndef PCMCTL_POLICY_PROGRAM_H
#define PCMCTL_POLICY_PROGRAM_H

#include "core/retire/retire.h"
#include "sim/lab/agent.h"

struct program {
	const char *command; /* NULL if there is none */
	u64 timeout; /* in seconds; 0 for the default */
	struct agency agency;
};

/* clang-format off */
#define POLICY_OPTION(program)                                                           \
	{ "policy", "COMMAND", "A program to be the page policy, under retire=external", \
	  .text = &(program)->command }
#define POLICY_TIMEOUT_OPTION(program)                                                   \
	{ "policy-timeout", "SECONDS", "How long it may take to answer (default 20)",    \
	  .count = &(program)->timeout, .min = 1, .max = 1000000 }
/* clang-format on */

#define NO_PROGRAM_WARNING \
	"retire=external has no program, so it only spares failed pages; give --policy COMMAND"

/* Checks the options, and exits if they are bad. Returns NULL if there is no program. */
const struct agency *program_agency(struct program *program);

/* NULL if pcmctl knows none of that name. */
const struct pcm_policy_ops *chosen_policy(const struct pcm_config *config);

static inline bool takes_program(const struct pcm_config *config)
{
	return chosen_policy(config) == &pcm_policy_external;
}

#endif
