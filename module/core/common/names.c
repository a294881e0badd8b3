// SPDX-License-Identifier: GPL-2.0
#include "core/common/names.h"

static const char *lookup(const char *const *names, u32 count, u32 value)
{
	return value < count && names[value] ? names[value] : "unknown";
}

const char *pcm_state_name(u32 state)
{
	static const char *const names[] = { "healthy", "degraded", "worn-out" };

	return lookup(names, ARRAY_SIZE(names), state);
}

const char *pcm_page_state_name(u32 state)
{
	static const char *const names[] = { "normal", "retired", "candidate", "grouped",
					     "suspect" };

	return lookup(names, ARRAY_SIZE(names), state);
}

const char *pcm_fault_cause_name(u32 cause)
{
	static const char *const names[] = { "worn", "manufacture", "injected" };

	return lookup(names, ARRAY_SIZE(names), cause);
}

const char *pcm_event_type_name(u32 type)
{
	static const char *const names[] = { NULL,    "fault", "retire",    "page",  "rescue",
					     "state", "lost",  "corrected", "unsure" };

	return lookup(names, ARRAY_SIZE(names), type);
}
