/* SPDX-License-Identifier: GPL-2.0 */
/* Lets a long command finish in good order after SIGINT or SIGTERM. */
#ifndef PCMCTL_INTERRUPT_H
#define PCMCTL_INTERRUPT_H

#include "core/kernel.h"

void interrupt_catch(void);
bool interrupt_pending(void);

#endif
