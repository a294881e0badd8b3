// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "sim/statistics.h"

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

static double value_at(const struct sim_result *result, size_t offset)
{
	return *(const double *)((const char *)result + offset);
}

struct sim_estimate sim_estimate(const struct sim_result *results, u32 runs, size_t offset)
{
	double mean = 0, squares = 0;

	for (u32 run = 0; run < runs; run++)
		mean += value_at(&results[run], offset);
	mean /= runs;
	if (runs == 1)
		return (struct sim_estimate){ mean, NAN };
	for (u32 run = 0; run < runs; run++)
		squares += pow(value_at(&results[run], offset) - mean, 2);
	return (struct sim_estimate){ mean, t_95(runs - 1) * sqrt(squares / (runs - 1) / runs) };
}

double sim_mean_writes_below(const struct sim_result *results, u32 runs, double capacity)
{
	double sum = 0;

	for (const struct sim_result *result = results; result < results + runs; result++) {
		u32 i = 0;

		while (i + 1 < result->points && result->curve[i].capacity >= capacity)
			i++;
		sum += capacity >= 1 ? result->writes_to_first_loss : result->curve[i].writes;
	}
	return sum / runs;
}
