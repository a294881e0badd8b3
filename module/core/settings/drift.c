// SPDX-License-Identifier: GPL-2.0
#include "core/settings/drift.h"

static const char *const guards[] = { "off", "reserved", "composite" };

static int parse_drift(const struct pcm_param *param, const char *word, void *value,
		       struct pcm_text *err)
{
	char copy[PCM_WORD_SIZE], *number = copy;
	enum pcm_drift_guard guard = 0;
	const char *name;
	u64 strength = 0;

	strscpy(copy, word, sizeof(copy));
	name = strsep(&number, ":");
	while (strcmp(name, guards[guard]))
		if (++guard == ARRAY_SIZE(guards))
			return pcm_param_refuse(param, "not a way to deal with drift", err);
	if (guard == PCM_DRIFT_OFF && number)
		return pcm_param_refuse(param, "off takes no number", err);
	if (guard != PCM_DRIFT_OFF && (!number || pcm_parse_count(number, &strength)))
		return pcm_param_refuse(param, "needs a number of cells", err);
	if (strength > PCM_MAX_DRIFT_STRENGTH)
		return pcm_param_refuse(param, "too large", err);
	if (guard == PCM_DRIFT_COMPOSITE && !strength)
		return pcm_param_refuse(param, "too small", err);
	*(struct pcm_drift *)value = (struct pcm_drift){ guard, strength };
	return 0;
}

static void print_drift(const struct pcm_param *param, const void *value, struct pcm_text *out)
{
	const struct pcm_drift *drift = value;

	pcm_print(out, "%s", guards[drift->guard]);
	if (drift->guard != PCM_DRIFT_OFF)
		pcm_print(out, ":%u", drift->strength);
}

static void print_allowed_drifts(const struct pcm_param *param, struct pcm_text *out)
{
	pcm_print(out, "off, reserved:0 to reserved:%u, composite:1 to composite:%u",
		  PCM_MAX_DRIFT_STRENGTH, PCM_MAX_DRIFT_STRENGTH);
}

const struct pcm_type pcm_type_drift = { parse_drift, print_drift, print_allowed_drifts };

static int parse_duration(const struct pcm_param *param, const char *word, void *value,
			  struct pcm_text *err)
{
	static const char units[] = "smhdy";
	static const u32 seconds_in[] = { 1, 60, 3600, 86400, 365 * 86400 };
	char number[PCM_WORD_SIZE];
	const char *unit = NULL;
	u64 count;

	strscpy(number, word, sizeof(number));
	if (*number)
		unit = strchr(units, tolower(number[strlen(number) - 1]));
	if (unit)
		number[strlen(number) - 1] = '\0';
	if (pcm_parse_count(number, &count))
		return pcm_param_refuse(param, "not a time", err);
	if (count > PCM_MAX_CLOCK / seconds_in[unit ? unit - units : 0])
		return pcm_param_refuse(param, "too large", err);
	*(u64 *)value = count * seconds_in[unit ? unit - units : 0];
	return 0;
}

static void print_duration(const struct pcm_param *param, const void *value, struct pcm_text *out)
{
	pcm_print(out, "%llu", READ_ONCE(*(const u64 *)value));
}

static void print_allowed_durations(const struct pcm_param *param, struct pcm_text *out)
{
	pcm_print(out, "whole seconds, or a whole number with m, h, d or y; up to 1e12 seconds");
}

const struct pcm_type pcm_type_duration = { parse_duration, print_duration,
					    print_allowed_durations };
