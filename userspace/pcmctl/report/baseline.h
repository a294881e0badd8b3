/* SPDX-License-Identifier: GPL-2.0 */
/* Compares each run with its baseline: the first disk, or the first simulation. */
#ifndef PCMCTL_REPORT_BASELINE_H
#define PCMCTL_REPORT_BASELINE_H

#include "pcmctl/report/runs.h"

/* Not a key of the facts: it stands for run_host_writes(). */
#define WRITES_PER_PAGE "writes_per_page"

/* Moves the run with this label, or else this number, to the front. Exits if there is none. */
void baseline_choose(struct runs *runs, const char *name);
const struct run *baseline_of(const struct runs *runs, const struct run *run);

double run_measure(const struct run *run, const char *key);
/* Such as "1.25×" or "at least 1.25×". Empty for the baseline, or if nothing can be said. */
struct number_text baseline_ratio(const struct runs *runs, const struct run *run, const char *key);

#endif
