// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "pcmctl/output/readable.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/output/profile_summary.h"

#define HOTTEST_SHOWN 10

struct heat {
	const struct profile_page *page;
};

static int most_written_first(const void *a, const void *b)
{
	const struct profile_page *first = ((const struct heat *)a)->page;
	const struct profile_page *second = ((const struct heat *)b)->page;

	if (first->writes != second->writes)
		return first->writes > second->writes ? -1 : 1;
	return first->page < second->page ? -1 : 1;
}

/* Of the writes, the share that goes to the busiest @part of the written pages. */
static double share_of_top(const struct profile *profile, const struct heat *heats, u32 written,
			   double part)
{
	double pages = part * written, writes = 0;

	for (u32 i = 0; i < pages; i++)
		writes += fmin(pages - i, 1) * heats[i].page->writes;
	return writes / profile->writes;
}

static void add_hottest(struct json_object *list, const struct profile *profile,
			const struct heat *heats, u32 written)
{
	for (const struct heat *heat = heats; heat < heats + min_t(u32, written, HOTTEST_SHOWN);
	     heat++) {
		struct json_object *entry = json_append(list, json_new_object());
		const struct profile_page *page = heat->page;

		json_set_count(entry, "page", page->page);
		json_set_count(entry, "writes", page->writes);
		json_set_real(entry, "share", (double)page->writes / profile->writes);
		json_set_real(entry, "flipped_share",
			      profile_page_flips(profile, page) / 8 / page->bytes);
		json_set_real(entry, "hottest_bit_flips", round(profile_page_peak(profile, page)));
	}
}

struct json_object *profile_summary(const struct profile *profile)
{
	struct heat *heats = need_memory(calloc(profile->head.pages + 1, sizeof(*heats)));
	struct json_object *summary = json_new_object();
	double flips = 0, seconds = profile->head.seconds ?: NAN;
	u32 written = 0, discarded = 0;

	for_each_profile_page(page, profile) {
		if (page->writes)
			heats[written++].page = page;
		flips += profile_page_flips(profile, page);
		discarded += !!(page->flags & PCM_RECORDED_DISCARDED);
	}
	qsort(heats, written, sizeof(*heats), most_written_first);
	json_set_count(summary, "size", profile->head.size);
	json_set_count(summary, "bytes_written", profile->bytes);
	json_set_count(summary, "page_writes", profile->writes);
	json_set_real(summary, "seconds", seconds);
	json_set_real(summary, "rate", profile->bytes / seconds);
	json_set_count(summary, "footprint", (u64)written * PCM_PAGE_SIZE);
	json_set_count(summary, "bytes_held", (u64)profile->head.most_held * PCM_PAGE_SIZE);
	json_set_count(summary, "pages_discarded", discarded);
	json_set_real(summary, "skew",
		      written ? (double)heats->page->writes * written / profile->writes : NAN);
	json_set_real(summary, "top_1pct_share", share_of_top(profile, heats, written, 0.01));
	json_set_real(summary, "top_10pct_share", share_of_top(profile, heats, written, 0.1));
	json_set_real(summary, "flipped_share", flips / 8 / profile->bytes);
	add_hottest(json_set(summary, "hottest_pages", json_new_array()), profile, heats, written);
	free(heats);
	return summary;
}

static struct number_text percent(struct json_object *object, const char *key)
{
	struct number_text number;

	snprintf(number.text, sizeof(number.text), "%.3g%%", 100 * json_real(object, key));
	return number;
}

static void print_hottest(struct json_object *list)
{
	static const struct column columns[] = {
		{ "PAGE", SCOLS_FL_RIGHT },
		{ "WRITES", SCOLS_FL_RIGHT },
		{ "SHARE", SCOLS_FL_RIGHT },
		{ "BITS FLIPPED", SCOLS_FL_RIGHT },
		{ "FLIPS OF HOTTEST BIT", SCOLS_FL_RIGHT },
		{},
	};
	struct libscols_table *table = table_new(columns);

	for (size_t i = 0; i < json_object_array_length(list); i++) {
		struct json_object *entry = json_object_array_get_idx(list, i);

		table_add(table, json_text(entry, "page"), json_text(entry, "writes"),
			  percent(entry, "share").text, percent(entry, "flipped_share").text,
			  count_text(json_real(entry, "hottest_bit_flips")).text);
	}
	table_print(table);
}

void profile_summary_print(struct json_object *summary)
{
	printf("Written:    %s, in %s writes to a page",
	       bytes_text(json_real(summary, "bytes_written")).text,
	       json_text(summary, "page_writes"));
	if (json_real(summary, "rate") > 0)
		printf("; %s/s for %.3g s", bytes_text(json_real(summary, "rate")).text,
		       json_real(summary, "seconds"));
	printf("\nFootprint:  %s of a %s disk, of which %s holds data\n",
	       bytes_text(json_real(summary, "footprint")).text,
	       bytes_text(json_real(summary, "size")).text,
	       bytes_text(json_real(summary, "bytes_held")).text);
	if (!json_real(summary, "bytes_written"))
		return;
	printf("Skew:       the hottest page takes %.3g times the mean; a tenth of them take %s\n",
	       json_real(summary, "skew"), percent(summary, "top_10pct_share").text);
	printf("Flipped:    %s of the bits written\n\n", percent(summary, "flipped_share").text);
	print_hottest(json_object_object_get(summary, "hottest_pages"));
}
