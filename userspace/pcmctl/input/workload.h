/* SPDX-License-Identifier: GPL-2.0 */
/* A workload as the user names it: a profile, or a trace to make one from. Errors exit. */
#ifndef PCM_PCMCTL_INPUT_WORKLOAD_H
#define PCM_PCMCTL_INPUT_WORKLOAD_H

#include "pcmctl/input/sealed.h"
#include "pcmctl/output/readable.h"
#include "trace/pass.h"
#include "workload/workload.h"

#define RATE_OPTION(text_of_rate)                                                            \
	{                                                                                    \
		"rate", "SIZE/TIME", "Host writes, as 50M/s or 2T/d (default: as recorded)", \
			.text = (text_of_rate)                                               \
	}

#define FILL_OPTION(share)                                                                 \
	{                                                                                  \
		"fill", "SHARE", "This much of the disk, from its start, holds cold data", \
			.fraction = (share), .max = PCM_ONE                                \
	}

extern const struct sealed_format profile_format;

/* From a prepared @source. Only the exact engine needs a trace's accesses @kept. */
void workload_read(struct workload *workload, struct trace_source *source, bool kept);
/* The same from start to end, with a note on how a trace was read. */
void workload_load(struct workload *workload, struct trace_source *source, bool kept);
void workload_free(struct workload *workload);
/* What results call it: the last part of @path, made printable. The caller frees it. */
char *workload_name(const char *path);
/* Exits if it could never wear a disk out. */
void workload_check_wears(const struct workload *workload, const char *name);
/* A warning for free() if a profile is too short to stand for a life; otherwise NULL. */
char *profile_shortness(const struct profile *profile, const char *name);
/* Gives that warning on stderr. Returns whether there is one. */
bool profile_warn_if_short(const struct profile *profile, const char *name);
void profile_save(const struct profile *profile, const char *path);

/* Bytes a second: as @text says or, if that is NULL, the workload's own. 0 if it has none. */
double workload_rate(const struct workload *workload, const char *text);
/* For --years, which is in billionths. Exits if it is given and there is no @rate. */
double bytes_in_years(u64 years, double rate);

#endif
