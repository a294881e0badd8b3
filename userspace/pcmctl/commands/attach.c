// SPDX-License-Identifier: GPL-2.0
#include <poll.h>
#include <unistd.h>

#include "core/disk/signal.h"
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/cli/interrupt.h"
#include "pcmctl/output/status.h"
#include "pcmctl/output/wear_map.h"
#include "pcmctl/policy/program.h"
#include "sim/lab/steward.h"

#define QUEUE_LENGTH (1U << 16)
#define POLL_MS 200

struct attachment {
	struct steward steward;
	struct wear_source source;
	struct pcm_config config;
	int events;
	u64 time_us; /* of the last corrected error, or of the last look at the disk's clock */
	u64 heard, lost;
};

static struct attachment *attachment_of(struct steward *steward)
{
	return container_of(steward, struct attachment, steward);
}

static int obey(struct steward *steward, const struct pcm_order *order, struct pcm_text *err)
{
	struct pcm_order_request request = { .order = *order };
	struct pcmemu_error reason;
	int ret = pcmemu_request(PCM_IOC_ORDER, attachment_of(steward)->source.disk, &request.head,
				 sizeof(request), &reason);

	if (ret < 0)
		pcm_print(err, "%s", reason.text);
	return min(ret, 0);
}

static void find_faulty_bytes(struct steward *steward, u32 page, u64 *vector)
{
	struct cell_map *cells = need_memory(malloc(sizeof(*cells)));

	if (cell_map_read(cells, &attachment_of(steward)->source, page, NULL) >= 0)
		for (u32 cell = 0; cell < cells->count; cell++)
			if (cells->stuck[cell])
				pcm_bit_assign(vector, cell / 8, true);
	free(cells);
}

/* Returns false if the disk has gone. */
static bool read_clock(struct attachment *attachment, struct pcmemu_error *err)
{
	PCM_DEFINE_TEXT(reason, PCM_ERROR_SIZE);
	struct status status;

	if (status_from_disk(&status, attachment->source.disk, err))
		return false;
	pcm_config_init(&attachment->config);
	if (pcm_config_parse(&attachment->config, status.config, &reason))
		die("%s", reason.buf);
	attachment->time_us = pcm_modelled_time_us(&attachment->config,
						   status.counters[PCM_BUSY_TIME],
						   status.counters[PCM_AGED_WRITES]);
	return true;
}

static u64 now_us(struct steward *steward)
{
	return attachment_of(steward)->time_us;
}

static const struct steward_ops live_disk = { obey, find_faulty_bytes, now_us };

/* Those that were there before, or whose events were lost. */
static void post_candidates(struct attachment *attachment)
{
	struct pcm_event event = pcm_event(PCM_EVENT_PAGE);
	struct wear_map map = {};

	event.value = PCM_PAGE_CANDIDATE;
	if (wear_map_read(&map, &attachment->source, NULL) >= 0)
		for (event.page = 0; event.page < map.pages; event.page++)
			if (map.page[event.page].state == PCM_PAGE_CANDIDATE)
				steward_post(&attachment->steward, &event);
	wear_map_free(&map);
}

static void pass_on(struct attachment *attachment, const struct pcm_long_record *record)
{
	const struct pcm_event *event = &record->head.event;

	if (event->type == PCM_EVENT_CORRECTED) {
		attachment->time_us = record->corrected.time_us;
		attachment->heard += record->corrected.errors;
		steward_post_error(&attachment->steward, &record->corrected);
	} else if (event->type != PCM_EVENT_FAULT) {
		read_clock(attachment, NULL);
		steward_post(&attachment->steward, event);
	}
	if (event->type == PCM_EVENT_LOST) {
		attachment->lost += event->value;
		post_candidates(attachment);
	}
	steward_deliver(&attachment->steward);
}

static void follow(struct attachment *attachment)
{
	struct pollfd events = { attachment->events, POLLIN };
	struct pcm_long_record records[256];
	struct pcmemu_error err;
	int count = 1;

	while (count && !interrupt_pending()) {
		if (poll(&events, 1, POLL_MS) <= 0)
			continue;
		count = need_success(pcmemu_long_events_read(events.fd, records,
							     ARRAY_SIZE(records), &err),
				     &err);
		/* A new disk may take the number of one that is gone, and must get no orders. */
		for (int i = 0; i < count && poll(&events, 1, 0) >= 0; i++)
			if (!(events.revents & POLLHUP) && !interrupt_pending())
				pass_on(attachment, &records[i]);
	}
}

static void print_summary(const struct attachment *attachment, bool json)
{
	const struct steward *steward = &attachment->steward;
	struct json_object *summary;

	if (attachment->lost)
		note("warning: the program fell behind, and missed %llu events", attachment->lost);
	if (!json) {
		printf("%llu corrected errors, %llu orders, %llu of them refused\n",
		       attachment->heard, steward->orders, steward->refusals);
		return;
	}
	summary = json_new_object();
	json_set_count(summary, "corrected_errors", attachment->heard);
	json_set_count(summary, "orders", steward->orders);
	json_set_count(summary, "orders_refused", steward->refusals);
	json_set_count(summary, "events_lost", attachment->lost);
	json_print(summary);
}

static int run(int argc, char **argv)
{
	u64 queue_length = QUEUE_LENGTH;
	struct program program = {};
	bool json = false;
	const struct cli_option options[] = {
		POLICY_OPTION(&program),
		POLICY_TIMEOUT_OPTION(&program),
		{ "queue", "N", "Events that the kernel holds for it (default 65536)",
		  .count = &queue_length, .min = 2, .max = PCM_MAX_QUEUE_LENGTH },
		JSON_OPTION(&json),
		{},
	};
	char **operands = parse_options(&attach_command, options, argc, argv);
	const struct agency *agency = program_agency(&program);
	struct attachment attachment = {};
	struct agent_disk disk = { &attachment.config, "live" };
	struct pcmemu_error err;

	if (!agency)
		die_usage("attach needs --policy COMMAND");
	attachment.source.disk = disk_operand(operands[0]);
	if (!read_clock(&attachment, &err))
		die("%s", err.text);
	if (!takes_program(&attachment.config))
		die_usage("%s has retire=%s, and a program needs retire=external", operands[0],
			  attachment.config.retire.text);
	disk.pages = disk_counter(attachment.source.disk, "pages_total");
	attachment.events = need_success(pcmemu_long_events_open(attachment.source.disk,
								 queue_length, PCM_EVENTS_CORRECTED,
								 &err),
					 &err);
	interrupt_catch();
	steward_start(&attachment.steward, &live_disk, agency, &disk);
	post_candidates(&attachment);
	steward_deliver(&attachment.steward);
	note("attached to %s", operands[0]);
	follow(&attachment);
	close(attachment.events);
	steward_stop(&attachment.steward);
	print_summary(&attachment, json);
	return EXIT_SUCCESS;
}

const struct command attach_command = {
	.name = "attach",
	.operands = "DEV",
	.summary = "Run a program as the page policy of a live disk",
	.details = "The disk needs retire=external. The program reads events and answers with\n"
		   "orders, in lines of JSON, as under 'pcmctl sim --policy'. I/O never waits for\n"
		   "it. This runs until it is interrupted, or the disk is destroyed.\n"
		   "Example: pcmctl attach pcm0 --policy ./policy.py",
	.min_operands = 1,
	.max_operands = 1,
	.run = run,
};
