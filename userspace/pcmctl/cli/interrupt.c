// SPDX-License-Identifier: GPL-2.0
#include <signal.h>
#include <standin/time.h>

#include "pcmctl/cli/interrupt.h"

/* timeout(1) sends its one signal twice, in quick succession. */
#define SAME_INTERRUPT_NS 500000000

static u64 first_ns;

static void take_note(int number)
{
	u64 now = ktime_get_ns(), first = cmpxchg(&first_ns, 0, now);

	if (first && now > first + SAME_INTERRUPT_NS) {
		signal(number, SIG_DFL);
		raise(number);
	}
}

void interrupt_catch(void)
{
	struct sigaction action = { .sa_handler = take_note, .sa_flags = SA_RESTART };

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
}

bool interrupt_pending(void)
{
	return READ_ONCE(first_ns);
}
