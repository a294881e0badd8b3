// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <unistd.h>

#include "core/base/number.h"
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/cli/interrupt.h"
#include "pcmctl/output/screen.h"

/* An interrupt is noticed within this time. */
#define NAP_MS 200

struct watch {
	struct wear_source source;
	u64 interval, count;
	uint64_t diskseq;
	bool csv, json, on_screen;
	struct view view;
	struct pcmemu_error err, map_err;
};

/* A new disk may take the number of one that was destroyed, but never its diskseq. */
static int check_same_disk(struct watch *watch)
{
	uint64_t diskseq;
	int ret = pcmemu_read_counter(watch->source.disk, "../diskseq", &diskseq, &watch->err);

	if (ret)
		return ret;
	if (!watch->view.history.samples)
		watch->diskseq = diskseq;
	return diskseq == watch->diskseq ? 0 : -ENXIO;
}

/* Returns false once the disk is gone. */
static bool sample(struct watch *watch)
{
	struct view *view = &watch->view;
	int ret = status_from_disk(&view->status, watch->source.disk, &watch->err);

	ret = ret ?: check_same_disk(watch);
	if (ret < 0 && watch->on_screen)
		screen_close();
	if (view->history.samples && (ret == -ENXIO || ret == -ENODEV)) {
		note("%s is gone", view->status.device);
		return false;
	}
	need_success(ret, &watch->err);
	history_add(&view->history, &view->status);

	if (watch->on_screen) {
		ret = wear_map_read(&view->map, &watch->source, &watch->map_err);
		view->no_map = ret < 0 ? watch->map_err.text : NULL;
		screen_draw(view);
	} else if (watch->json) {
		history_print_json(&view->history, &view->status);
	} else {
		history_print_csv(&view->history, &view->status, stdout);
	}
	finish_output(EXIT_SUCCESS);
	return true;
}

/* Returns false if the user quits. */
static bool wait_for_next(struct watch *watch)
{
	const struct history *history = &watch->view.history;
	double interval = (double)watch->interval / PCM_ONE;
	double due = (floor(history_now(history) / interval) + 1) * interval, left;

	while (!interrupt_pending() && (left = due - history_now(history)) > 0) {
		int milliseconds = fmin(ceil(left * 1000), NAP_MS);

		if (!watch->on_screen)
			usleep(milliseconds * 1000);
		else if (!screen_wait(&watch->view, milliseconds))
			return false;
	}
	return true;
}

static int run(int argc, char **argv)
{
	struct watch watch = { .interval = PCM_ONE };
	const struct cli_option options[] = {
		{ "interval", "SECONDS", "Time between samples (default 1)",
		  .fraction = &watch.interval, .min = PCM_ONE / 100, .max = 86400 * PCM_ONE },
		{ "count", "N", "Stop after N samples", .count = &watch.count, .min = 1 },
		{ "csv", NULL, "Print CSV, even on a terminal", .given = &watch.csv },
		{ "json", NULL, "Print one JSON object a line", .given = &watch.json },
		{},
	};
	char **operands = parse_options(&watch_command, options, argc, argv);
	bool last = false;

	if (watch.csv && watch.json)
		die_usage("--csv does not go with --json");
	watch.source.disk = disk_operand(operands[0]);
	watch.on_screen = !watch.csv && !watch.json && isatty(STDOUT_FILENO);
	interrupt_catch();
	if (watch.on_screen)
		screen_open();

	/* An interrupt gets one more sample, so that a log ends with the final state. */
	while (sample(&watch) && !last && watch.view.history.samples != watch.count &&
	       wait_for_next(&watch))
		last = interrupt_pending();
	wear_map_free(&watch.view.map);
	return EXIT_SUCCESS;
}

const struct command watch_command = {
	.name = "watch",
	.operands = "DEV",
	.summary = "Follow a disk's wear, faults, spares and projected life",
	.details =
		"On a terminal it draws a heat map, which needs root; q quits. Anywhere else it\n"
		"logs CSV, for 'pcmctl report', until it is interrupted or the disk is gone.",
	.min_operands = 1,
	.max_operands = 1,
	.run = run,
};
