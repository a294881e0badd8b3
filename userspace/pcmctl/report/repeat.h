/* SPDX-License-Identifier: GPL-2.0 */
/* The command that repeats a run, as far as its source tells. */
#ifndef PCMCTL_REPORT_REPEAT_H
#define PCMCTL_REPORT_REPEAT_H

#include "pcmctl/report/runs.h"

/* What the command does, as a sentence with no end mark. */
const char *repeat_claim(const struct run *run);
/* As HTML. */
void repeat_put_command(FILE *out, const struct run *run);

#endif
