// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/output/quote.h"
#include "core/base/random.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/input/workload.h"
#include "pcmctl/output/output.h"
#include "pcmctl/output/trace_report.h"
#include "workload/memory.h"
#include "workload/tally.h"

/* A rate that rests on fewer writes is uncertain by a tenth or more. */
#define ENOUGH_WRITES 100
/* Pages seen only once stand for as many writes to pages that were not seen at all. */
#define MOST_SEEN_ONCE 0.25

const struct sealed_format profile_format = { "PCMPROF\n", PROFILE_VERSION, "profile" };

struct reading {
	struct workload *workload;
	struct tally *tally;
	bool keeps;
	u64 order;
};

static u64 digest_of(u64 digest, const struct access *access)
{
	digest = pcm_random_fork(pcm_random_fork(digest, access->offset),
				 4 * access->len + access->kind);
	if (!access->has_data)
		return digest;
	for (u32 i = 0; i < ACCESS_DIGESTS; i++)
		digest = pcm_random_fork(digest, access->digests[i]);
	return digest;
}

static bool add_access(void *context, struct access *access)
{
	struct reading *reading = context;
	struct workload *workload = reading->workload;

	tally_add(reading->tally, access);
	if (reading->keeps && access->kind != ACCESS_READ) {
		append_to(workload->accesses, workload->access_count, *access);
		reading->order = digest_of(reading->order, access);
	}
	return true;
}

static void load_trace(struct workload *workload, struct trace_source *source, bool kept)
{
	struct reading reading = { workload, tally_new(), kept };

	trace_pass(source, add_access, &reading);
	if (*source->summary.time_doubt)
		note("warning: %s: %s", source->path, source->summary.time_doubt);
	if (tally_ragged_writes(reading.tally))
		note("%s: %llu writes cover only a part of 64 bytes, and count for all of them",
		     source->path, tally_ragged_writes(reading.tally));
	tally_finish(reading.tally, &workload->profile);
	workload->profile.head.seconds = source->summary.seconds;
	profile_total(&workload->profile);
	workload->profile.digest ^= reading.order;
}

static void load_profile(struct profile *profile, const char *path)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct image image = sealed_read(&profile_format, path);

	if (profile_decode(profile, image.bytes, image.size, &err))
		die("%s: %s", path, err.buf);
	free(image.bytes);
}

static bool is_profile(const struct trace_source *source)
{
	const struct file_list *list = &source->files;

	if (files_find_pipe(list) || !is_sealed(&profile_format, list->files->path) ||
	    list->files->in_folder)
		return false;
	if (list->count > 1)
		die_usage("%s is a profile, and cannot be joined with other files",
			  list->files->path);
	if (trace_options_given(&source->options))
		die_usage("%s is a profile; the options of a trace apply when one is made",
			  source->path);
	return true;
}

void workload_read(struct workload *workload, struct trace_source *source, bool kept)
{
	*workload = (struct workload){};
	if (is_profile(source))
		load_profile(&workload->profile, source->files.files->path);
	else
		load_trace(workload, source, kept);
}

void workload_load(struct workload *workload, struct trace_source *source, bool kept)
{
	trace_prepare(source);
	workload_read(workload, source, kept);
	if (source->summary.format)
		trace_report_note(source);
	trace_release(source);
}

void workload_free(struct workload *workload)
{
	profile_free(&workload->profile);
	free(workload->accesses);
}

char *workload_name(const char *path)
{
	char *copy = need_memory(strdup(path)), *name;

	for (size_t len = strlen(copy); len && copy[len - 1] == '/';)
		copy[--len] = '\0';
	name = printable(*copy ? basename(copy) : path);
	free(copy);
	return name;
}

void workload_check_wears(const struct workload *workload, const char *name)
{
	const struct profile *profile = &workload->profile;

	if (!profile->head.spans)
		die_usage("%s would never wear a disk out, as %s", name,
			  profile->writes ?
				  "its writes change no data; for a trace, see --random-data" :
				  "it has no writes");
}

char *profile_shortness(const struct profile *profile, const char *name)
{
	u64 most = 0, seen_once = 0;

	for_each_profile_page(page, profile) {
		most = max(most, page->writes);
		seen_once += page->writes == 1;
	}
	if (most < ENOUGH_WRITES)
		return text_of("%s is too short to stand for a life: no page has more than %llu %s",
			       name, most, "writes, so which pages are hot is mostly chance");
	if (seen_once > MOST_SEEN_ONCE * profile->writes)
		return text_of(
			"%s is too short to stand for a life: %.0f%% of its writes went to %s",
			name, 100.0 * seen_once / profile->writes,
			"pages seen only once, so its footprint was still growing");
	return NULL;
}

bool profile_warn_if_short(const struct profile *profile, const char *name)
{
	char *warning = profile_shortness(profile, name);

	if (!warning)
		return false;
	note("warning: %s", warning);
	free(warning);
	return true;
}

void profile_save(const struct profile *profile, const char *path)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct image image;

	if (profile_encode(profile, &image.bytes, &image.size, &err))
		die("%s: %s", path, err.buf);
	sealed_write(&profile_format, path, &image);
	free(image.bytes);
}

double workload_rate(const struct workload *workload, const char *text)
{
	const struct profile *profile = &workload->profile;
	char copy[PCM_WORD_SIZE], *unit = copy;
	u64 bytes;

	if (!text)
		return profile->head.seconds ? profile->bytes / profile->head.seconds : 0;
	strscpy(copy, text, sizeof(copy));
	for (char *c = copy; *c; c++)
		*c = tolower((unsigned char)*c);
	if (pcm_parse_size(strsep(&unit, "/"), &bytes) || !bytes || !unit || !seconds_in(unit))
		die_usage("--rate %s: allowed: a size for each s, m, h, d or y, such as 50M/s",
			  text);
	return bytes / seconds_in(unit);
}

double bytes_in_years(u64 years, double rate)
{
	if (years && !rate)
		die_usage("the workload has no times, so --years needs --rate");
	return (double)years / PCM_ONE * SECONDS_PER_YEAR * rate;
}
