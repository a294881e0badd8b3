/* SPDX-License-Identifier: GPL-2.0 */
/* What a profile tells a person about its workload. */
#ifndef PCM_PCMCTL_OUTPUT_PROFILE_SUMMARY_H
#define PCM_PCMCTL_OUTPUT_PROFILE_SUMMARY_H

#include "pcmctl/output/output.h"
#include "workload/profile.h"

/* A new object, to which the caller may add. */
struct json_object *profile_summary(const struct profile *profile);
void profile_summary_print(struct json_object *summary);

#endif
