// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "sim/life.h"
#include "sim/statistics.h"
#include "workload/memory.h"

/* P(|T| < t) for t = sqrt(degrees) * tan(angle): a finite series, as the degrees are whole. */
static double t_coverage(double angle, u32 degrees)
{
	bool odd = degrees % 2;
	double cosine = cos(angle), term = odd ? cosine : 1, sum = 0;

	for (u32 power = odd; power + 2 <= degrees; power += 2) {
		sum += term;
		term *= cosine * cosine * (power + 1) / (power + 2);
	}
	return odd ? (angle + sin(angle) * sum) / M_PI_2 : sin(angle) * sum;
}

static double t_95(u32 degrees)
{
	double low = 0, high = M_PI_2;

	for (u32 i = 0; i < 50; i++) {
		double middle = (low + high) / 2;

		if (t_coverage(middle, degrees) < 0.95)
			low = middle;
		else
			high = middle;
	}
	return sqrt(degrees) * tan(low);
}

static struct sim_estimate estimate(const void *first, size_t stride, u32 count)
{
	double mean = 0, squares = 0;

	for (u32 i = 0; i < count; i++)
		mean += *(const double *)(first + i * stride);
	mean /= count;
	if (count == 1)
		return (struct sim_estimate){ mean, NAN };
	for (u32 i = 0; i < count; i++)
		squares += pow(*(const double *)(first + i * stride) - mean, 2);
	return (struct sim_estimate){ mean, t_95(count - 1) * sqrt(squares / (count - 1) / count) };
}

struct sim_estimate sim_estimate_of(const double *values, u32 count)
{
	return estimate(values, sizeof(*values), count);
}

struct sim_estimate sim_estimate(const struct sim_result *results, u32 runs, size_t offset)
{
	return estimate((const void *)results + offset, sizeof(*results), runs);
}

double sim_mean_writes_below(const struct sim_result *results, u32 runs, double capacity)
{
	double sum = 0;

	for (const struct sim_result *result = results; result < results + runs; result++) {
		u32 i = 0;

		while (i + 1 < result->points && result->curve[i].capacity >= capacity)
			i++;
		/* The curve of even writes has a point for the first loss, just before it. */
		sum += capacity >= 1 && !result->bytes_written ? result->writes_to_first_loss :
								 result->curve[i].writes;
	}
	return sum / runs;
}

static int by_page(const void *a, const void *b)
{
	const struct sim_killer *first = a, *second = b;

	return (first->page > second->page) - (first->page < second->page);
}

void sim_mean_killers(const struct sim_result *results, u32 runs, struct sim_result *mean)
{
	u32 count = runs * SIM_KILLERS;
	struct sim_killer *all = new_array(struct sim_killer, count);
	double total = 0;

	for (u32 run = 0; run < runs; run++)
		memcpy(all + run * SIM_KILLERS, results[run].killers, sizeof(results[run].killers));
	qsort(all, count, sizeof(*all), by_page);
	for (u32 i = 0; i < count; i++) {
		total += all[i].pages_lost;
		if (i + 1 < count && all[i + 1].page == all[i].page)
			continue;
		sim_note_killer(mean, all[i].page, total / runs);
		total = 0;
	}
	free(all);
}
