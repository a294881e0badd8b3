/* SPDX-License-Identifier: GPL-2.0 */
/* The JSON lines of a policy program; see Documentation/reference/policies/programs.rst. */
#ifndef PCMCTL_POLICY_PROTOCOL_H
#define PCMCTL_POLICY_PROTOCOL_H

#include "sim/lab/agent.h"

#define PROTOCOL_VERSION 1

/* Each returns one line, with its end, which the caller frees. */
char *protocol_greeting(const struct agent_disk *disk);
char *protocol_notice(const struct notice *notice);

/* Returns 0, or -EINVAL with the reason. The caller frees @answer->orders, even then. */
int protocol_parse(const char *line, size_t len, struct answer *answer, struct pcm_text *err);

#endif
