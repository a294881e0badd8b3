/* SPDX-License-Identifier: GPL-2.0 */
/* Lets a long command finish in good order after SIGINT or SIGTERM. */
#ifndef PCMCTL_INTERRUPT_H
#define PCMCTL_INTERRUPT_H

#include "core/kernel.h"

/* A later signal ends the process, which may be stuck in a read or a write. */
void interrupt_catch(void);
bool interrupt_pending(void);

#endif
