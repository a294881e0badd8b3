/* SPDX-License-Identifier: GPL-2.0 */
/* The names that users see for the values in uapi/pcmemu_types.h; "unknown" for any other. */
#ifndef PCM_COMMON_NAMES_H
#define PCM_COMMON_NAMES_H

#include "core/kernel.h"

const char *pcm_state_name(u32 state);
const char *pcm_page_state_name(u32 state);
const char *pcm_fault_cause_name(u32 cause);
const char *pcm_event_type_name(u32 type);

#endif
