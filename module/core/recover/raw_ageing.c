// SPDX-License-Identifier: GPL-2.0
/* Fast-forward of a page that is used raw. Its faults are left for its group to find. */
#include "core/recover/fast_forward.h"

static u32 raw_rate(const struct pcm_scheme *scheme, u32 share)
{
	return pcm_flips_in(scheme->medium->random_rate, share);
}

u64 pcm_raw_page_safe_writes(struct pcm_scheme *scheme, struct pcm_io *io, u32 page, u32 share)
{
	u64 margin = pcm_page_data_margin(pcm_medium_page(scheme->medium, io, page));

	/* One flip for rounding, and one for a weightless write that sets a cell meanwhile. */
	return pcm_writes_for(margin - min(margin, 2ULL), raw_rate(scheme, share));
}

static void wear_evenly(struct pcm_io *io, struct pcm_page *page, u64 from, u64 to, u32 rate)
{
	pcm_page_wear_data(io, page, pcm_flips_in(to, rate) - pcm_flips_in(from, rate));
}

/* Returns whether the page has faults that it had not after the last call. */
static bool finish(struct pcm_io *io, struct pcm_page *page, u64 writes)
{
	u32 met_faults = page->met_faults;

	pcm_page_examine_due(io, page);
	pcm_page_count_aged(io, page, writes);
	page->met_faults = page->stuck_cells;
	return page->stuck_cells != met_faults;
}

bool pcm_raw_page_age(struct pcm_scheme *scheme, struct pcm_io *io, u32 index, u32 share,
		      u64 writes)
{
	struct pcm_page *page = pcm_medium_page(scheme->medium, io, index);

	wear_evenly(io, page, page->writes, page->writes + writes, raw_rate(scheme, share));
	return finish(io, page, writes);
}

static u64 calm_writes(const struct pcm_scheme *scheme, struct pcm_io *io, struct pcm_page *page,
		       const struct pcm_page_use *use, u64 most)
{
	struct pcm_failure first_doubt = { PCM_NEVER };

	for (u32 i = 0; i < scheme->lines; i++) {
		struct pcm_strain data = pcm_use_strain(scheme, use, i);
		struct pcm_failure doubt = { PCM_NEVER };
		u32 frequency = use->lines[i].frequency;
		struct pcm_failure next = { pcm_line_writes(most, frequency) + 1 };

		data.doubt = &doubt;
		pcm_strain_predict(page, &data, &next);
		pcm_keep_sooner_doubt(&first_doubt, doubt, 0, frequency, most + 1);
		most = pcm_page_writes(next.writes, frequency, most);
	}
	if (first_doubt.writes <= most)
		pcm_page_heed_doubt(io, page, &first_doubt);
	return most;
}

bool pcm_raw_page_jump(struct pcm_scheme *scheme, struct pcm_io *io, u32 index,
		       const struct pcm_page_use *use, struct pcm_jump *jump)
{
	struct pcm_page *page = pcm_medium_page(scheme->medium, io, index);
	bool even = pcm_use_is_even(scheme, use), has_news;

	for (u32 i = 0; i < (even ? 1 : scheme->lines); i++) {
		const struct pcm_strain data = pcm_use_strain(scheme, use, i);
		u64 from = pcm_line_writes(page->writes, use->lines[i].frequency);
		u64 to = pcm_line_writes(page->writes + jump->writes, use->lines[i].frequency);

		if (even)
			wear_evenly(io, page, from, to, data.rate);
		else
			pcm_page_wear_run(io, page, &data, from, to);
	}
	has_news = finish(io, page, jump->writes);
	jump->calm = calm_writes(scheme, io, page, use, jump->lookahead);
	return has_news;
}
