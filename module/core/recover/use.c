// SPDX-License-Identifier: GPL-2.0
#include "core/recover/use.h"

bool pcm_use_is_even(const struct pcm_scheme *scheme, const struct pcm_page_use *use)
{
	const struct pcm_line_use *first = use->lines;

	for (const struct pcm_line_use *line = first; line < first + scheme->lines; line++)
		if (line->has_cell_rates || line->frequency != first->frequency ||
		    line->data_rate != first->data_rate)
			return false;
	return true;
}

struct pcm_strain pcm_use_strain(const struct pcm_scheme *scheme, const struct pcm_page_use *use,
				 u32 line)
{
	u32 word = line * scheme->data.words;

	return (struct pcm_strain){
		.word = scheme->data.first + word,
		.words = scheme->data.words,
		.rate = use->lines[line].data_rate,
		.cell_rates = use->lines[line].has_cell_rates ? use->cell_rates + 64 * word : NULL,
	};
}

int pcm_use_check(const struct pcm_scheme *scheme, const struct pcm_page_use *use,
		  struct pcm_text *err)
{
	/* No cell changes more than twice as often as under random data. */
	u32 top_rate = 2 * scheme->medium->random_rate;

	for (u32 i = 0; i < scheme->lines; i++) {
		const struct pcm_line_use *line = &use->lines[i];

		if (line->frequency > PCM_EVERY_WRITE)
			return pcm_refuse(err, "line %u changes more often than its page", i);
		if (max(line->data_rate, line->flag_rate) > top_rate)
			return pcm_refuse(err, "line %u wears too fast; allowed: 0 to %u", i,
					  top_rate);
		if (line->has_cell_rates > (use->cell_rates && scheme->levels == 2))
			return pcm_refuse(err, "line %u: rates for single cells need %s", i,
					  "their table, and cell=slc");
	}
	return 0;
}
