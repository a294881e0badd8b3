// SPDX-License-Identifier: GPL-2.0
/*
 * Retires a page for its corrected errors, as operating systems do. A page's window opens with
 * its first error, and again with the first after it has lapsed.
 *
 * Locking: none. Whoever owns a page owns its record.
 */
#include "core/common/stream.h"
#include "core/retire/retire.h"

#define US_PER_SECOND 1000000ULL
#define OFF PCM_KEYWORD(0)
#define MAX_ERRORS BIT_ULL(60)
/* While windows keep lapsing, fast-forward need only look after this part of the errors so far. */
#define BACK_OFF 8

struct record {
	u64 all_errors;
	u64 opened_us, last_us;
	u64 errors, faults; /* in the open window */
};

struct threshold {
	u64 faults, errors, margin, window, cap;
	struct pcm_table records; /* by page */
};

static int threshold_init(struct pcm_policy *policy, struct pcm_text *err)
{
	struct threshold *threshold = policy->state;
	bool counts = threshold->faults != OFF || threshold->errors != OFF;

	if (!counts && threshold->margin == OFF)
		return pcm_refuse(err, "give faults=N, errors=N or margin=N");
	if (!counts && threshold->window)
		return pcm_refuse(err, "a window needs faults=N or errors=N to count");
	if (threshold->margin != OFF && policy->encoder->scheme->tolerance == PCM_NONE)
		return pcm_refuse(err, "scheme=%s reports no margin",
				  policy->env->config.scheme.text);
	policy->early_limit = policy->pool.pages * threshold->cap / PCM_ONE;
	return pcm_table_init(&threshold->records, policy->env, policy->pool.pages,
			      sizeof(struct record));
}

static void threshold_exit(struct pcm_policy *policy)
{
	struct threshold *threshold = policy->state;

	pcm_table_exit(&threshold->records, policy->env);
}

/* Of the errors that fast-forward reports together, those that one window holds at their rate. */
static u64 errors_per_window(const struct record *record, u64 errors, u64 now_us, u64 window_us)
{
	if (now_us - record->last_us <= window_us)
		return errors;
	return mul_u64_u64_div_u64(errors, window_us, now_us - record->last_us);
}

static u64 threshold_corrected(struct pcm_policy *policy, struct pcm_io *io,
			       const struct pcm_corrected *error)
{
	struct threshold *threshold = policy->state;
	struct record *record = pcm_table_get(&threshold->records, io, error->page);
	u64 window_us = threshold->window * US_PER_SECOND, errors = error->errors, burst = 0;
	u64 now_us = max(error->time_us, record->last_us);
	bool lapsed = window_us && record->all_errors && now_us - record->opened_us >= window_us;

	if (lapsed) {
		burst = errors_per_window(record, errors, now_us, window_us);
		record->errors = 0;
		record->faults = 0;
		errors = min(errors, 1ULL);
	}
	if (lapsed || !record->all_errors)
		record->opened_us = now_us;
	record->last_us = now_us;
	record->all_errors = min(record->all_errors + error->errors, MAX_ERRORS);
	record->errors = min(record->errors + errors, MAX_ERRORS);
	record->faults += error->new_faults;

	if ((window_us ? record->faults : error->page_faults) >= threshold->faults ||
	    max(record->errors, burst) >= threshold->errors ||
	    (threshold->margin != OFF && error->margin <= threshold->margin))
		return 0;
	if (threshold->errors == OFF)
		return PCM_NEVER;
	if (!lapsed)
		return threshold->errors - record->errors;
	WRITE_ONCE(policy->window_lapsed, true);
	return max(threshold->errors - record->errors, record->all_errors / BACK_OFF);
}

static void stream_record(struct pcm_stream *stream, u32 page, void *entry, void *context)
{
	struct record *record = entry;

	pcm_stream_u64(stream, &record->all_errors, MAX_ERRORS);
	pcm_stream_u64(stream, &record->last_us, U64_MAX);
	pcm_stream_u64(stream, &record->opened_us, record->last_us);
	pcm_stream_u64(stream, &record->errors, record->all_errors);
	pcm_stream_u64(stream, &record->faults, MAX_ERRORS);
}

/* A count of errors, one of faults, and when their window opened. */
static void threshold_storage(const struct pcm_policy *policy, struct pcm_storage *storage)
{
	storage->controller.per_page += 3 * 32;
}

static void threshold_stream(struct pcm_policy *policy, struct pcm_stream *stream)
{
	struct threshold *threshold = policy->state;

	pcm_stream_table(stream, &threshold->records, stream_record, NULL);
}

#define LIMIT_OPTION(name, text, least, most)                                          \
	{                                                                              \
		.key = #name, .help = text, .preset = "off", .type = &pcm_type_count,  \
		.offset = offsetof(struct threshold, name), .min = least, .max = most, \
		.words = PCM_WORDS("off")                                              \
	}

static const struct pcm_param threshold_options[] = {
	LIMIT_OPTION(faults, "Known faults at which a page is retired", 1, PCM_PAGE_BITS),
	LIMIT_OPTION(errors, "Corrected errors at which it is", 1, PCM_MAX_ENDURANCE),
	LIMIT_OPTION(margin, "It is retired when a faulty line has this many corrections left", 0,
		     PCM_PAGE_BITS),
	{
		.key = "window",
		.help = "Modelled time over which faults and errors count; 0 for ever",
		.preset = "0",
		.type = &pcm_type_duration,
		.offset = offsetof(struct threshold, window),
	},
	{
		.key = "cap",
		.help = "Share of all pages that may be retired before they fail",
		.preset = "100%",
		.type = &pcm_type_fraction,
		.offset = offsetof(struct threshold, cap),
		.max = PCM_ONE,
	},
	{},
};

const struct pcm_policy_ops pcm_policy_threshold = {
	.kind = {
		.name = "threshold",
		.summary = "Retires a page early, for its known faults, its margin or its corrected errors",
		.guarantee = "No acknowledged write is lost",
		.options = threshold_options,
		.state_size = sizeof(struct threshold),
		.multilevel = &pcm_policy_threshold.kind,
		.examples = PCM_WORDS("retire=threshold,faults=20", "retire=threshold,margin=0",
				      "retire=threshold,errors=10,window=24h,cap=25%"),
	},
	.init = threshold_init,
	.exit = threshold_exit,
	.corrected = threshold_corrected,
	.stream = threshold_stream,
	.storage = threshold_storage,
};
