// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "core/encode/traffic.h"
#include "sim/timeline/mix.h"

#define SECTOR_ROWS 8
/* Rows of one line that differ by less than this share wear alike. */
#define ALIKE 0.02

static const double densities[DENSITY_POINTS] = { 0,	   1.0 / 256, 1.0 / 64, 1.0 / 16, 1.0 / 8,
						  1.0 / 4, 3.0 / 8,   1.0 / 2,	3.0 / 4,  1 };

void mix_clear(struct mix *mix)
{
	memset(mix, 0, offsetof(struct mix, bit_flips));
}

static float *bits_of(struct mix *mix, u32 row)
{
	if (!(mix->detailed & BIT_ULL(row)))
		memset(mix->bit_flips[row], 0, sizeof(mix->bit_flips[row]));
	mix->detailed |= BIT_ULL(row);
	return mix->bit_flips[row];
}

void mix_add_even(struct mix *mix, double writes)
{
	mix->writes += writes;
	for (u32 row = 0; row < PROFILE_ROWS; row++) {
		mix->changes[row] += writes;
		mix->flips[row] += writes * PROFILE_RANDOM_RATE;
	}
}

void mix_add_page(struct mix *mix, const struct profile *profile, const struct profile_page *page,
		  double writes)
{
	mix->writes += writes;
	for_each_span(span, profile, page) {
		double changes = writes * span->changes / page->writes;

		for (u32 row = span->first; row < span->first + span->rows; row++) {
			mix->changes[row] += changes;
			mix->flips[row] += span->detail == PCM_NONE ? changes * span->rate : 0;
		}
		if (span->detail != PCM_NONE) {
			const u16 *rates = profile->details[span->detail].rates;
			float *bits = bits_of(mix, span->first), scale = changes / PCM_RATE_ONE;

			for (u32 i = 0; i < PCM_ROW_BITS; i++)
				bits[i] += scale * rates[i];
		}
	}
}

void mix_add(struct mix *mix, const struct mix *other, double writes)
{
	double scale = writes / other->writes;
	u32 row;

	if (!writes)
		return;
	mix->writes += writes;
	for (row = 0; row < PROFILE_ROWS; row++) {
		mix->changes[row] += scale * other->changes[row];
		mix->flips[row] += scale * other->flips[row];
	}
	pcm_for_each_bit(row, other->detailed) {
		float *bits = bits_of(mix, row);

		for (u32 i = 0; i < PCM_ROW_BITS; i++)
			bits[i] += (float)scale * other->bit_flips[row][i];
	}
}

static double flips_of(const struct mix *mix, u32 bit)
{
	u32 row = bit / PCM_ROW_BITS;

	return mix->flips[row] +
	       (mix->detailed >> row & 1 ? mix->bit_flips[row][bit % PCM_ROW_BITS] : 0);
}

double mix_peak(const struct mix *mix)
{
	double peak = 0;

	for (u32 bit = 0; bit < PCM_PAGE_BITS; bit++)
		peak = fmax(peak, flips_of(mix, bit));
	return peak;
}

int encoder_curve_measure(struct encoder_curve *curve, struct pcm_encoder *encoder,
			  struct pcm_io *io)
{
	*curve = (struct encoder_curve){ encoder->stores_data_as_is && encoder->levels == 2 };
	for (u32 i = 1; i < DENSITY_POINTS && !curve->is_identity; i++) {
		struct pcm_traffic traffic;

		if (pcm_encoder_measure(encoder, io, densities[i] * PCM_RATE_ONE, &traffic))
			return -ENOMEM;
		curve->data[i] = (double)traffic.data_rate / PCM_RATE_ONE;
		curve->flags[i] = (double)traffic.flag_rate / PCM_RATE_ONE;
	}
	return 0;
}

static double interpolate(const double *values, double density)
{
	u32 i = 1;

	while (i + 1 < DENSITY_POINTS && densities[i] < density)
		i++;
	return values[i - 1] + (values[i] - values[i - 1]) * (density - densities[i - 1]) /
				       (densities[i] - densities[i - 1]);
}

/* A write to a sector is taken to reach all of it, and one to a page either one or all of them. */
static double changes_of(const struct mix *mix, u32 first_row, u32 end_row)
{
	double changes = 0, in_sector = 0;

	for (u32 row = first_row; row < end_row; row++) {
		in_sector = fmax(in_sector, mix->changes[row]);
		if ((row + 1) % SECTOR_ROWS && row + 1 < end_row)
			continue;
		changes += in_sector;
		in_sector = 0;
	}
	return fmin(changes, mix->writes);
}

/* The mean flips of @count bits. Sets *@differ if that does not describe them. */
static double mean_flips(const struct mix *mix, u32 first, u32 count, bool *differ)
{
	u32 step = min_t(u32, count, PCM_ROW_BITS);
	double total = 0;

	*differ = false;
	for (u32 bit = first; bit < first + count; bit += step) {
		u32 row = bit / PCM_ROW_BITS;
		bool detailed = mix->detailed >> row & 1;
		float detail = 0;

		for (u32 i = 0; detailed && i < step; i++)
			detail += mix->bit_flips[row][bit % PCM_ROW_BITS + i];
		total += step * mix->flips[row] + detail;
		*differ |= detailed || fabs(mix->flips[row] - mix->flips[first / PCM_ROW_BITS]) >
					       ALIKE * mix->flips[row];
	}
	return total / count;
}

const struct pcm_page_use *mix_use(const struct mix *mix, const struct pcm_scheme *scheme,
				   const struct encoder_curve *curve, struct use_buffer *buffer)
{
	const u32 bits = PCM_PAGE_BITS / scheme->lines;
	const double top = 2 * scheme->medium->random_rate;

	buffer->use = (struct pcm_page_use){ buffer->lines };
	for (u32 index = 0, first = 0; index < scheme->lines; index++, first += bits) {
		struct pcm_line_use *line = &buffer->lines[index];
		double changes = changes_of(mix, first / PCM_ROW_BITS,
					    DIV_ROUND_UP(first + bits, PCM_ROW_BITS));
		double flips, density, rate, scale;
		bool differ;

		*line = (struct pcm_line_use){};
		flips = mean_flips(mix, first, bits, &differ);
		if (!flips)
			continue;
		rate = density = fmin(flips / changes, 1);
		if (curve && !curve->is_identity) {
			rate = interpolate(curve->data, density);
			line->flag_rate =
				fmin(round(interpolate(curve->flags, density) * PCM_RATE_ONE), top);
		}
		line->frequency = round(changes / mix->writes * PCM_EVERY_WRITE);
		line->data_rate = fmin(round(rate * PCM_RATE_ONE), top);
		line->has_cell_rates = differ && scheme->levels == 2;
		if (!line->has_cell_rates)
			continue;
		buffer->use.cell_rates = buffer->cell_rates;
		scale = rate / flips * PCM_RATE_ONE;
		for (u32 bit = first; bit < first + bits; bit++)
			buffer->cell_rates[bit] = min(flips_of(mix, bit) * scale + 0.5, 65535.0);
	}
	return &buffer->use;
}
