// SPDX-License-Identifier: GPL-2.0
/* Even writes go in slices. Between two slices every page in service has taken the same writes. */
#include <fnmatch.h>
#include <signal.h>
#include <unistd.h>

#include "core/recover/fast_forward.h"
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/cli/plugin.h"
#include "pcmctl/output/progress.h"
#include "pcmctl/output/status.h"
#include "pcmctl/sweep/workload_ageing.h"
#include "sim/doubts.h"

/* Slices in as many writes as the endurance. Each costs a visit to every page. */
#define FEWEST_SLICES 4
#define FEWEST_SLICES_TO_A_TARGET 16
#define MOST_SLICES 512

struct job {
	unsigned int disk;
	u64 writes, stop_capacity;
	struct pcm_config config;
	u64 new_capacity;
	u64 aged; /* writes to each page, in the slices completed */
	u64 slice; /* writes to each page, in the one in progress */
	u64 slice_pages; /* that it goes through */
	u64 page_writes_before; /* aged_writes at its start */
	bool has_target, reached_capacity, stopping, finished;
	sigset_t stop_signals;
	pthread_mutex_t lock; /* guards @aged and the slice against the watcher */
};

static double percent_lost(const struct job *job)
{
	return 100 - 100.0 * disk_counter(job->disk, "effective_capacity") / job->new_capacity;
}

/* The mean over the pages in service, which rises as the slice goes through them. */
static double writes_so_far(struct job *job)
{
	double writes;
	u64 in_slice;

	pthread_mutex_lock(&job->lock);
	in_slice = disk_counter(job->disk, "aged_writes") - job->page_writes_before;
	writes = job->aged +
		 min((double)in_slice / max(job->slice_pages, 1ULL), (double)job->slice);
	pthread_mutex_unlock(&job->lock);
	return writes;
}

static void start_slice(struct job *job, u64 slice)
{
	pthread_mutex_lock(&job->lock);
	job->slice = slice;
	job->slice_pages = disk_counter(job->disk, "pages_total") -
			   disk_counter(job->disk, "pages_retired") -
			   disk_counter(job->disk, "pages_waiting");
	job->page_writes_before = disk_counter(job->disk, "aged_writes");
	pthread_mutex_unlock(&job->lock);
}

static void end_slice(struct job *job)
{
	pthread_mutex_lock(&job->lock);
	job->aged += job->slice;
	job->slice = 0;
	pthread_mutex_unlock(&job->lock);
}

/* The main thread spends its time in the kernel, so this one takes the signals. */
static void *watch(void *context)
{
	const struct timespec pause = { .tv_nsec = 200000000 };
	struct job *job = context;

	for (;;) {
		bool signalled = sigtimedwait(&job->stop_signals, NULL, &pause) > 0;

		if (READ_ONCE(job->finished))
			return NULL;
		if (signalled && job->stopping) {
			note("interrupted; some pages have aged further than others");
			_exit(EXIT_FAILURE);
		}
		if (signalled) {
			WRITE_ONCE(job->stopping, true);
			note("stopping once all pages are equally old; interrupt again to stop now");
		}
		progress_show("%.3g writes per page, %llu stuck cells, %.1f%% of capacity lost",
			      writes_so_far(job), disk_counter(job->disk, "stuck_cells"),
			      percent_lost(job));
	}
}

/*
 * The slice that reaches the target ends in mid-disk, so it should be short. Losses speed up:
 * aim each slice at a quarter of what is still to be lost. The clock plays no part, so that
 * the same command always gives the same disk.
 */
static u64 next_slice(const struct job *job, u64 last, u64 lost, u64 capacity)
{
	u64 longest = max(job->config.endurance, job->aged) /
		      (job->has_target ? FEWEST_SLICES_TO_A_TARGET : FEWEST_SLICES);
	double slice = longest;

	if (job->stop_capacity && last)
		slice = min(slice, 2.0 * last);
	if (job->stop_capacity && lost)
		slice = min(slice, (double)last * (capacity - job->stop_capacity) / (4 * lost));
	return min(max(max((u64)slice, job->config.endurance / MOST_SLICES), 1ULL),
		   job->writes - job->aged);
}

static int age_in_slices(struct job *job, struct pcmemu_error *err)
{
	u64 slice = 0, before = 0;

	while (job->aged < job->writes && !READ_ONCE(job->stopping)) {
		u64 capacity = disk_counter(job->disk, "effective_capacity");
		int ret;

		job->reached_capacity = capacity <= job->stop_capacity;
		if (job->reached_capacity)
			break;
		slice = next_slice(job, slice, before - min(before, capacity), capacity);
		before = capacity;
		start_slice(job, slice);
		ret = pcmemu_age(job->disk, slice, job->stop_capacity, err);
		job->reached_capacity = ret > 0;
		if (ret)
			return ret;
		end_slice(job);
	}
	return 0;
}

static void age_under_watch(struct job *job)
{
	struct pcmemu_error err;
	pthread_t watcher;
	int ret;

	sigemptyset(&job->stop_signals);
	sigaddset(&job->stop_signals, SIGINT);
	sigaddset(&job->stop_signals, SIGTERM);
	pthread_sigmask(SIG_BLOCK, &job->stop_signals, NULL);
	ret = pthread_create(&watcher, NULL, watch, job);
	if (ret)
		die("cannot start a thread: %s", strerror(ret));
	ret = age_in_slices(job, &err);
	WRITE_ONCE(job->finished, true);
	pthread_kill(watcher, SIGTERM);
	pthread_join(watcher, NULL);
	progress_clear();
	need_success(ret, &err);
}

static void study_disk(struct job *job, u64 share_to_lose)
{
	PCM_DEFINE_TEXT(reason, PCM_ERROR_SIZE);
	u64 pages = disk_counter(job->disk, "pages_total");
	struct pcmemu_error err;
	struct status status;

	need_success(status_from_disk(&status, job->disk, &err), &err);
	pcm_config_init(&job->config);
	if (pcm_config_parse(&job->config, status.config, &reason))
		die("cannot read the disk's settings: %s", reason.buf);
	job->new_capacity = pages * PCM_PAGE_SIZE;
	if (!share_to_lose)
		return;
	if (!strcmp(job->config.retire.text, "off"))
		die_usage("retire=off: the disk never loses capacity; give another bound");
	job->has_target = true;
	job->stop_capacity = pages * (PCM_ONE - share_to_lose) / PCM_ONE * PCM_PAGE_SIZE;
}

/* There is no model of the disk here to ask, so this goes by the names. */
static void warn_of_remapping(const struct pcm_config *config)
{
	const char *policy = config->retire.text;

	if (!fnmatch("payg*", config->scheme.text, 0) &&
	    (!fnmatch("dds*", policy, 0) || !fnmatch("threshold*", policy, 0)))
		note("warning: %s", sim_doubt_text(DOUBT_REMAPPED));
}

static void report(const struct job *job, bool json)
{
	struct json_object *result;
	struct pcmemu_error err;
	struct status status;

	need_success(status_from_disk(&status, job->disk, &err), &err);
	status_warn(&status);
	if (!json) {
		printf("%s: %s after %llu more writes per page; %llu stuck cells, %.1f%% of capacity lost\n",
		       status.device, status.state, job->aged,
		       (u64)status.counters[PCM_STUCK_CELLS], percent_lost(job));
		return;
	}
	result = status_json(&status);
	json_set_count(result, "aged_by", job->aged);
	json_print(result);
}

static void check_usage(const struct workload_ageing *plan, bool has_writes, bool has_until)
{
	if (!plan->trace.path &&
	    (plan->bytes || plan->years || plan->rate || trace_options_given(&plan->trace.options)))
		die_usage("--bytes, --years, --rate and the options of a trace need --workload");
	if (!plan->trace.path && !has_writes && !has_until)
		die_usage("give --writes N, --until SHARE or both");
	if (plan->trace.path && (has_writes || (plan->bytes && plan->years)))
		die_usage("a workload is bounded by --bytes or by --years, and not by --writes");
	if (plan->trace.path && !plan->bytes && !plan->years && !has_until)
		die_usage("give --years N, --bytes N or --until SHARE");
}

static int run(int argc, char **argv)
{
	struct workload_ageing plan = {};
	const char *plugin = NULL;
	struct job job = { .lock = PTHREAD_MUTEX_INITIALIZER };
	bool json = false;
	u64 until = 0;
	const struct cli_option options[] = {
		{ "writes", "N", "Random writes to each physical page", .count = &job.writes,
		  .min = 1, .max = PCM_MAX_AGE },
		{ "until", "SHARE", "Stop when this share of all pages' capacity is lost",
		  .fraction = &until, .min = 1, .max = PCM_ONE },
		{ "workload", "FILE", "Repeat this trace or profile, in place of even writes",
		  .text = &plan.trace.path },
		{ "bytes", "N", "Stop after this many bytes of the workload", .size = &plan.bytes,
		  .min = 1 },
		{ "years", "N", "Stop after this many years of it", .fraction = &plan.years,
		  .min = 1 },
		RATE_OPTION(&plan.rate),
		TRACE_OPTIONS(&plan.trace),
		PLUGIN_OPTION(&plugin),
		JSON_OPTION(&json),
		{},
	};
	char **operands = parse_options(&age_command, options, argc, argv);
	bool bounded = job.writes;

	check_usage(&plan, bounded, until);
	plugin_load(plugin);
	job.disk = disk_operand(operands[0]);
	job.writes = job.writes ?: PCM_MAX_AGE;
	study_disk(&job, until);
	if (plan.trace.path)
		return age_under_workload(&plan, job.disk, &job.config, job.stop_capacity, json);
	warn_of_remapping(&job.config);
	age_under_watch(&job);
	report(&job, json);
	if (job.reached_capacity || (bounded && job.aged == job.writes))
		return EXIT_SUCCESS;
	if (job.stopping)
		die("interrupted; every page in service has aged alike");
	die("the disk does not lose that much capacity");
}

const struct command age_command = {
	.name = "age",
	.operands = "DEV",
	.summary = "Fast-forward a disk's wear; stored data survives",
	.details = "The disk may be mounted. Under even writes spares age too; under a workload,\n"
		   "only once they are needed. Either way they count as capacity.\n\n"
		   "Example: pcmctl age /dev/pcm0 --workload mail.profile --years 3",
	.min_operands = 1,
	.max_operands = 1,
	.run = run,
};
