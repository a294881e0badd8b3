/* SPDX-License-Identifier: GPL-2.0 */
/* The writes that one physical page takes, summed over whatever data it has held. */
#ifndef PCM_SIM_MIX_H
#define PCM_SIM_MIX_H

#include "core/encode/encode.h"
#include "core/recover/use.h"
#include "workload/profile.h"

struct mix {
	double writes;
	double changes[PROFILE_ROWS]; /* the writes that changed each row */
	double flips[PROFILE_ROWS]; /* of each of its bits, on top of any in @bit_flips */
	u64 detailed; /* the rows whose @bit_flips count */
	float bit_flips[PROFILE_ROWS][PCM_ROW_BITS];
};

void mix_clear(struct mix *mix);
/* Each adds @writes writes: of random data to the whole page, like @page's, or like @other's. */
void mix_add_even(struct mix *mix, double writes);
void mix_add_page(struct mix *mix, const struct profile *profile, const struct profile_page *page,
		  double writes);
void mix_add(struct mix *mix, const struct mix *other, double writes);

/* The flips of the bit that flips most. */
double mix_peak(const struct mix *mix);

#define DENSITY_POINTS 10

/* What an encoder makes of writes that flip more or fewer of a line's bits. */
struct encoder_curve {
	bool is_identity;
	double data[DENSITY_POINTS], flags[DENSITY_POINTS];
};

/* Returns 0 or -ENOMEM. */
int encoder_curve_measure(struct encoder_curve *curve, struct pcm_encoder *encoder,
			  struct pcm_io *io);

/* Room for the use of a page with any length of line. */
struct use_buffer {
	struct pcm_page_use use;
	struct pcm_line_use lines[PCM_PAGE_WORDS];
	u16 cell_rates[PCM_PAGE_BITS];
};

/* Turns a mix into rates on a scheme's lines. @curve is NULL for a page that is used raw. */
const struct pcm_page_use *mix_use(const struct mix *mix, const struct pcm_scheme *scheme,
				   const struct encoder_curve *curve, struct use_buffer *buffer);

#endif
