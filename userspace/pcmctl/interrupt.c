// SPDX-License-Identifier: GPL-2.0
#include <signal.h>

#include "pcmctl/interrupt.h"

static volatile sig_atomic_t pending;

static void take_note(int signal)
{
	pending = 1;
}

void interrupt_catch(void)
{
	struct sigaction action = { .sa_handler = take_note, .sa_flags = SA_RESTART };

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
}

bool interrupt_pending(void)
{
	return pending;
}
