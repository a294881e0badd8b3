// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/output/readable.h"
#include "core/common/names.h"
#include "lib/pcmemu.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/output/status.h"

#define UNSURE_WARNING                                                                           \
	"count=weak is no longer sure of this disk's faults, and has estimated some; for exact " \
	"ones, start again with count=all or a higher weak_cells"

static int read_counter(unsigned int disk, const char *name, __uint128_t *counter,
			struct pcmemu_error *err)
{
	char text[PCM_WIDE_SIZE + 1];
	int ret = pcmemu_read_text(disk, name, text, sizeof(text), err);

	*counter = 0;
	for (const char *digit = text; !ret && isdigit(*digit); digit++)
		*counter = 10 * *counter + (*digit - '0');
	return ret;
}

int status_from_disk(struct status *status, unsigned int disk, struct pcmemu_error *err)
{
	int ret = pcmemu_read_text(disk, "state", status->state, sizeof(status->state), err);

	pcmemu_path(disk, status->device);
	if (!ret)
		ret = pcmemu_read_text(disk, "config", status->config, sizeof(status->config), err);
	for (u32 i = 0; !ret && i < PCM_NR_COUNTERS; i++)
		ret = read_counter(disk, pcm_counters[i].name, &status->counters[i], err);
	return ret ?: read_counter(disk, "events_dropped", &status->events_dropped, err);
}

void status_from_device(struct status *status, const struct pcm_device *dev)
{
	struct pcm_text config;

	memset(status, 0, sizeof(*status));
	config = pcm_text_in(status->config, sizeof(status->config));
	pcm_config_print(&dev->env.config, &config);
	strscpy(status->state, pcm_state_name(pcm_device_state(dev)), sizeof(status->state));
	for (u32 i = 0; i < PCM_NR_COUNTERS; i++)
		status->counters[i] = pcm_device_wide_counter(dev, i);
}

/* NaN before the first write. */
static double write_amplification(const struct status *status)
{
	return (double)status->counters[PCM_MEDIUM_BYTES] / status->counters[PCM_BYTES_WRITTEN];
}

void status_add_warning(struct json_object *object, const char *warning)
{
	json_append(json_object_object_get(object, "warnings") ?:
			    json_set(object, "warnings", json_new_array()),
		    need_memory(json_object_new_string(warning)));
}

void status_add_unsure_warning(struct json_object *object)
{
	status_add_warning(object, UNSURE_WARNING);
}

struct json_object *status_json(const struct status *status)
{
	struct json_object *object = json_new_object();

	if (status->device[0])
		json_set_text(object, "device", status->device);
	json_set_text(object, "state", status->state);
	json_set_text(object, "config", status->config);
	for (u32 i = 0; i < PCM_NR_COUNTERS; i++)
		json_set_count(object, pcm_counters[i].name, status->counters[i]);
	json_set_real(object, "write_amplification", write_amplification(status));
	if (status->device[0])
		json_set_count(object, "events_dropped", status->events_dropped);
	if (status->counters[PCM_PAGES_UNSURE])
		status_add_unsure_warning(object);
	return object;
}

void status_warn(const struct status *status)
{
	if (status->counters[PCM_PAGES_UNSURE])
		note("warning: %s", UNSURE_WARNING);
}

void status_print_table(const struct status *status)
{
	static const struct column columns[] = {
		{ "COUNTER", 0 },
		{ "VALUE", SCOLS_FL_RIGHT },
		{ "MEANING", SCOLS_FL_WRAP },
		{},
	};
	struct libscols_table *table = table_new(columns);
	char ratio[32] = "-";

	printf("%s: %s%s\n%s\n\n", status->device[0] ? status->device : "state", status->state,
	       status_doubt(status), status->config);
	for (u32 i = 0; i < PCM_NR_COUNTERS; i++) {
		const struct pcm_counter_info *info = &pcm_counters[i];
		__uint128_t value = status->counters[i];
		struct number_text number = info->unit == PCM_UNIT_BYTES ? bytes_text(value) :
									   count_text(value);

		table_add(table, info->name, number.text, info->help);
	}
	if (status->counters[PCM_BYTES_WRITTEN])
		snprintf(ratio, sizeof(ratio), "%.4g", write_amplification(status));
	table_add(table, "write_amplification", ratio, "medium_bytes_written over bytes_written");
	if (status->device[0])
		table_add(table, "events_dropped", count_text(status->events_dropped).text,
			  "Events that found a reader's queue full");
	table_print(table);
}
