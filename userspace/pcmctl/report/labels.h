/* SPDX-License-Identifier: GPL-2.0 */
/* Gathers a report's sources into runs by their labels, and names the rest. Any error exits. */
#ifndef PCMCTL_REPORT_LABELS_H
#define PCMCTL_REPORT_LABELS_H

#include "pcmctl/report/runs.h"

/* Takes SOURCE or LABEL=SOURCE. Sources of one label are views of one run. */
void runs_load(struct runs *runs, const char *operand);
/* Names each unlabelled simulation by the settings that set it apart. Call it last. */
void runs_name(struct runs *runs);

#endif
