/* SPDX-License-Identifier: GPL-2.0 */
/* Each reader fills an empty @runs with those in one source. Any error exits. */
#ifndef PCMCTL_REPORT_SOURCES_H
#define PCMCTL_REPORT_SOURCES_H

#include "pcmctl/report/runs.h"

void read_source(struct runs *runs, const char *source);
void read_csv_source(struct runs *runs, const char *path);

#endif
