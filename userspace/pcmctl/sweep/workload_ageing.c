// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "pcmctl/output/readable.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/cli/interrupt.h"
#include "pcmctl/output/progress.h"
#include "pcmctl/output/status.h"
#include "pcmctl/sweep/live_chip.h"
#include "pcmctl/sweep/workload_ageing.h"
#include "sim/doubts.h"
#include "sim/timeline/timeline.h"

static bool show_progress(void *context, double done)
{
	progress_show("ageing: %.0f%%", 100 * done);
	return !interrupt_pending();
}

static void report(unsigned int disk, const struct sim_result *result, double rate, bool json)
{
	double years = result->bytes_written / rate / SECONDS_PER_YEAR;
	bool worn_out = !isnan(result->bytes_to_worn_out);
	struct json_object *object;
	struct pcmemu_error err;
	struct status status;

	need_success(status_from_disk(&status, disk, &err), &err);
	status_warn(&status);
	if (worn_out)
		note("the workload has worn the disk out, and could not go on");
	if (!json) {
		printf("%s: %s after %s", status.device, status.state,
		       bytes_text(result->bytes_written).text);
		if (rate)
			printf(", or %s,", readable_as(years, AS_YEARS).text);
		printf(" of the workload; %s stuck cells, %s pages retired\n",
		       count_text(status.counters[PCM_STUCK_CELLS]).text,
		       count_text(status.counters[PCM_PAGES_RETIRED]).text);
		return;
	}
	object = status_json(&status);
	json_set_count(object, "aged_bytes", round(result->bytes_written));
	json_set_real(object, "aged_years", years);
	json_set(object, "worn_out", json_object_new_boolean(worn_out));
	json_print(object);
}

static int age(struct live_chip *live, const struct sim_options *options, struct sim_result *result)
{
	const struct pcm_device *model = live->chip.model;
	u32 doubts = sim_doubts_of_chip(model) | sim_doubts_of_writes(model, options);
	u32 doubt;
	int ret;

	pcm_for_each_bit(doubt, doubts)
		note("warning: %s", sim_doubt_text(doubt));
	interrupt_catch();
	ret = timeline_run(&live->chip, options, show_progress, NULL, result);
	progress_clear();
	if (ret && ret != -EINTR)
		die("%s; some pages have aged further than others",
		    *live->err.text ? live->err.text : strerror(-ret));
	return ret;
}

int age_under_workload(struct workload_ageing *plan, unsigned int disk,
		       const struct pcm_config *config, u64 stop_capacity, bool json)
{
	struct sim_result *result = need_memory(malloc(sizeof(*result)));
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct workload workload;
	struct sim_options options = { .workload = &workload, .stop_capacity = stop_capacity };
	struct live_chip live;
	bool is_endless;
	double rate;
	int ret;

	workload_load(&workload, &plan->trace, false);
	workload_check_wears(&workload, plan->trace.path);
	profile_warn_if_short(&workload.profile, plan->trace.path);
	rate = workload_rate(&workload, plan->rate);
	options.stop_bytes = plan->bytes + bytes_in_years(plan->years, rate);
	if (sim_check_workload(config, &options, &err))
		die_usage("%s", err.buf);

	live_chip_open(&live, disk, config);
	ret = age(&live, &options, result);
	is_endless = result->is_endless;
	live_chip_close(&live);
	report(disk, result, rate, json);
	workload_free(&workload);
	free(result);
	if (ret)
		die("interrupted; every page is as old as that");
	if (is_endless)
		die("the disk does not lose that much capacity: its scheme hides all that the workload wears out");
	return EXIT_SUCCESS;
}
