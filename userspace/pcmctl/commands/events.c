// SPDX-License-Identifier: GPL-2.0
#include <unistd.h>

#include "core/common/names.h"
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/output/output.h"

#define NS_PER_SECOND 1000000000

static void set_if_used(struct json_object *object, const char *key, u32 value)
{
	if (value != PCM_NONE)
		json_set_count(object, key, value);
}

static void describe_error(struct json_object *object, const struct pcm_corrected *error)
{
	json_set_count(object, "line", error->line);
	json_set_count(object, "page_faults", error->page_faults);
	json_set_count(object, "line_faults", error->line_faults);
	json_set_count(object, "new_faults", error->new_faults);
	set_if_used(object, "margin", error->margin);
	json_set_count(object, "errors", error->errors);
	json_set_count(object, "page_writes", error->page_writes);
	json_set_real(object, "time", error->time_us / 1e6);
}

static void describe(struct json_object *object, const struct pcm_long_record *record)
{
	const struct pcm_event *event = &record->head.event;

	set_if_used(object, "page", event->page);
	if (event->type == PCM_EVENT_CORRECTED)
		describe_error(object, &record->corrected);
	set_if_used(object, "cell", event->cell);
	set_if_used(object, "slot", event->slot);
	if (event->type == PCM_EVENT_STATE)
		json_set_text(object, "state", pcm_state_name(event->value));
	else if (event->type == PCM_EVENT_PAGE || event->type == PCM_EVENT_RETIRE)
		json_set_text(object, "state", pcm_page_state_name(event->value));
	else
		set_if_used(object, event->type == PCM_EVENT_LOST ? "count" : "value",
			    event->value);
	if (event->cause != PCM_NONE)
		json_set_text(object, "cause", pcm_fault_cause_name(event->cause));
}

static void print_json(const struct pcm_long_record *record)
{
	struct json_object *object = json_new_object();

	json_set_count(object, "sequence", record->head.sequence);
	json_set_count(object, "time_ns", record->head.time_ns);
	json_set_text(object, "type", pcm_event_type_name(record->head.event.type));
	describe(object, record);
	json_print_line(object);
}

static void print_text(const struct pcm_long_record *record)
{
	struct json_object *fields = json_new_object();
	struct json_object_iter field;

	printf("%6llu.%06llu %-6s", record->head.time_ns / NS_PER_SECOND,
	       record->head.time_ns % NS_PER_SECOND / 1000,
	       pcm_event_type_name(record->head.event.type));
	describe(fields, record);
	json_object_object_foreachC(fields, field)
		printf(" %s=%s", field.key, json_object_get_string(field.val));
	putchar('\n');
	json_object_put(fields);
}

static int run(int argc, char **argv)
{
	u64 left = U64_MAX, queue_length = 0;
	bool json = false, corrected = false;
	const struct cli_option options[] = {
		{ "count", "N", "Stop after N events", .count = &left, .min = 1 },
		{ "queue", "N", "Events that the kernel holds for this reader",
		  .count = &queue_length, .min = 2, .max = PCM_MAX_QUEUE_LENGTH },
		{ "corrected", NULL, "Include every corrected error", .given = &corrected },
		{ "json", NULL, "Print one JSON object a line", .given = &json },
		{},
	};
	char **operands = parse_options(&events_command, options, argc, argv);
	struct pcm_long_record records[256];
	struct pcmemu_error err;
	int fd, count;

	fd = need_success(pcmemu_long_events_open(disk_operand(operands[0]), queue_length,
						  corrected ? PCM_EVENTS_CORRECTED : 0, &err),
			  &err);
	note("listening to %s", operands[0]);
	do {
		count = pcmemu_long_events_read(fd, records, min(left, ARRAY_SIZE(records)), &err);
		left -= need_success(count, &err);
		for (int i = 0; i < count; i++)
			(json ? print_json : print_text)(&records[i]);
		finish_output(EXIT_SUCCESS);
	} while (count && left);
	close(fd);
	return EXIT_SUCCESS;
}

const struct command events_command = {
	.name = "events",
	.operands = "DEV",
	.summary = "Follow a disk's faults, retirements and changes of state",
	.details = "It runs until the disk is destroyed. If it falls behind, a 'lost' event\n"
		   "counts those that were dropped.",
	.min_operands = 1,
	.max_operands = 1,
	.run = run,
};
