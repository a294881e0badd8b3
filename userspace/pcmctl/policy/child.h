/* SPDX-License-Identifier: GPL-2.0 */
/* A shell command that is spoken to in lines, and is never waited for without a deadline. */
#ifndef PCMCTL_POLICY_CHILD_H
#define PCMCTL_POLICY_CHILD_H

#include "core/kernel.h"

#define CHILD_MAX_LINE (1 << 20)

struct child {
	pid_t pid; /* and its process group */
	int to, from;
	int its_input; /* held open, so that a write to a dead child raises no signal */
	u64 timeout_ms;
	char *buffer; /* its last line, or what has come of it */
	size_t len;
	struct child *next;
};

enum child_trouble {
	CHILD_FINE,
	CHILD_SILENT,
	CHILD_DEAF, /* its input has filled up */
	CHILD_ENDED, /* or has closed its output */
	CHILD_LONG_LINE,
	CHILD_EXTRA_OUTPUT, /* which is left in the buffer */
};

/* Exits if it cannot. A child that is still running when pcmctl exits is killed. */
void child_start(struct child *child, const char *command, u64 timeout_ms);

/* Sends one line, with its end, and reads one into the buffer, without. */
enum child_trouble child_ask(struct child *child, const char *line, size_t len);

/* Closes its input, and waits for the end of its output. */
enum child_trouble child_finish(struct child *child);

/* Gives it a moment to exit, kills what is left, and returns its status as waitpid() does. */
int child_stop(struct child *child);

#endif
