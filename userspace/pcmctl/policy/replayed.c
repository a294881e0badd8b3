// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/output/readable.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/output/status.h"
#include "pcmctl/policy/replayed.h"

#define ESTIMATE_WARNING \
	"the capacity given up is judged from every cell's flips, which count=weak can only estimate"

void replayed_policy_choose(const struct replayed_policy *policy, struct settings *settings)
{
	if (policy->program.command && !settings_given(settings, "retire"))
		settings_set(settings, "retire=external");
}

static double host_bytes(const struct lab *lab)
{
	return pcm_device_wide_counter(lab->dev, PCM_BYTES_WRITTEN);
}

static u64 pages_lost(const struct pcm_device *dev)
{
	return dev->policy.pool.pages - pcm_pages_in_state(&dev->policy, PCM_PAGE_NORMAL);
}

void replayed_policy_start(struct replayed_policy *policy, struct pcm_device *dev)
{
	static const struct lab_engine engine = { host_bytes };
	const struct agency *agency = program_agency(&policy->program);

	if (agency && !takes_program(&dev->env.config))
		die_usage("--policy needs retire=external");
	if (!agency && takes_program(&dev->env.config))
		note("warning: %s", NO_PROGRAM_WARNING);
	policy->lab = (struct lab){ dev, agency, .keeps_disk_time = true };
	policy->lost_before = pages_lost(dev);
	policy->failed_before = pcm_device_counter(dev, PCM_UNCORRECTABLE_WRITES);
	if (lab_is_needed(dev, agency))
		lab_open(&policy->lab, &engine, NULL, NULL);
}

static bool is_estimated(const struct lab *lab)
{
	return lab->sacrifice_count && lab->dev->env.config.count == PCM_COUNT_WEAK;
}

void replayed_policy_finish(struct replayed_policy *policy)
{
	struct lab *lab = &policy->lab;

	score_losses(&policy->score, pages_lost(lab->dev) - policy->lost_before,
		     pcm_device_counter(lab->dev, PCM_UNCORRECTABLE_WRITES) -
			     policy->failed_before);
	if (is_estimated(lab))
		note("warning: %s", ESTIMATE_WARNING);
	if (lab->engine)
		lab_close(lab, &policy->score, host_bytes(lab));
}

void replayed_policy_show(const struct replayed_policy *policy, struct json_object *result)
{
	const struct score *score = &policy->score;

	if (result) {
		json_set_count(result, "pages_retired_late", score->pages_retired_late);
		json_set_count(result, "uncorrectable_avoided", score->uncorrectable_avoided);
		json_set_real(result, "capacity_given_up", score->capacity_given_up);
		json_set_count(result, "bytes_moved", score->bytes_moved);
		if (is_estimated(&policy->lab))
			status_add_warning(result, ESTIMATE_WARNING);
	} else if (policy->lab.engine) {
		printf("policy: %.0f pages retired early and %.0f late; ",
		       score->pages_retired_early, score->pages_retired_late);
		printf("%.0f uncorrectable writes met and %.0f avoided; ",
		       score->uncorrectable_writes, score->uncorrectable_avoided);
		printf("%.3g%% of the capacity given up; %s moved\n",
		       100 * score->capacity_given_up, bytes_text(score->bytes_moved).text);
	}
}
