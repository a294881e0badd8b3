// SPDX-License-Identifier: GPL-2.0
/*
 * Roots come from Berlekamp's trace algorithm, whose cost does not grow with the length of
 * the word as a Chien search's does. A monic polynomial is held without its leading 1, so
 * its factors fit in its place.
 */
#include "core/recover/codes/locator.h"

static void add_multiple(const struct pcm_gf *gf, u16 *sum, const u16 *poly, u32 terms, u16 factor)
{
	u32 power = gf->log[factor];

	for (u32 i = 0; factor && i < terms; i++)
		sum[i] ^= pcm_gf_scale(gf, poly[i], power);
}

/* Coefficient @n of the product of the locator and the syndromes. */
static u16 convolve(const struct pcm_gf *gf, const u16 *syndromes, const u16 *locator, u32 errors,
		    u32 n)
{
	u16 sum = 0;

	for (u32 i = 0; i <= min(errors, n); i++)
		sum ^= pcm_gf_mul(gf, locator[i], syndromes[n - i]);
	return sum;
}

int pcm_locator_build(const struct pcm_gf *gf, const u16 *syndromes, u32 t, bool binary,
		      u16 *locator, u16 *work)
{
	u16 *earlier = work, *saved = work + t + 1, earlier_miss = 1;
	u32 errors = 0, earlier_errors = 0, shift = 1, step = binary ? 2 : 1;

	memset(locator, 0, (t + 1) * sizeof(u16));
	locator[0] = 1;
	earlier[0] = 1;
	for (u32 n = 0; n < 2 * t; n += step, shift += step) {
		u16 miss = convolve(gf, syndromes, locator, errors, n);
		bool grows = 2 * errors <= n;

		if (!miss)
			continue;
		if (grows && n + 1 - errors > t)
			return -EIO;
		memcpy(saved, locator, (errors + 1) * sizeof(u16));
		add_multiple(gf, locator + shift, earlier, earlier_errors + 1,
			     pcm_gf_div(gf, miss, earlier_miss));
		if (grows) {
			swap(earlier, saved);
			earlier_errors = errors;
			earlier_miss = miss;
			errors = n + 1 - errors;
			shift = 0;
		}
	}
	return errors;
}

/* Leaves the remainder in the first @degree terms of @poly, and the quotient after it. */
static void divide(const struct pcm_gf *gf, u16 *poly, u32 terms, const u16 *monic, u32 degree)
{
	while (terms-- > degree)
		add_multiple(gf, poly + terms - degree, monic, degree, poly[terms]);
}

/* Of monic *@a and of @b, which has @degree terms. Spoils both, and points *@a at the result. */
static u32 common_factor(const struct pcm_gf *gf, u16 **a, u16 *b, u32 degree)
{
	for (;;) {
		u32 terms = degree;

		while (terms && !b[terms - 1])
			terms--;
		if (!terms)
			return degree;
		for (u32 i = 0; i < terms - 1; i++)
			b[i] = pcm_gf_div(gf, b[i], b[terms - 1]);
		(*a)[degree] = 1;
		divide(gf, *a, degree + 1, b, terms - 1);
		degree = terms - 1;
		swap(*a, b);
	}
}

struct factoring {
	const struct pcm_gf *gf;
	u32 degree;
	u16 *factors; /* end to end */
	u16 *degrees; /* of the factor that starts at each index */
	u16 *powers; /* x^(2^i) modulo the whole polynomial, for each i up to m */
	u16 *trace, *spare[2];
};

/* Returns whether x^(2^m) = x, which is so when all roots are distinct and in the field. */
static bool tabulate_powers(struct factoring *job)
{
	u32 degree = job->degree;
	u16 *power = job->powers;

	memset(power, 0, degree * sizeof(u16));
	power[1] = 1;
	for (u32 i = 0; i < job->gf->bits; i++, power += degree) {
		u16 *square = power + degree;

		for (u32 j = 0; j < degree; j++) {
			square[2 * j] = pcm_gf_mul(job->gf, power[j], power[j]);
			square[2 * j + 1] = 0;
		}
		divide(job->gf, square, 2 * degree - 1, job->factors, degree);
	}
	return !memcmp(power, job->powers, degree * sizeof(u16));
}

static void compute_trace(struct factoring *job, u16 beta)
{
	memset(job->trace, 0, job->degree * sizeof(u16));
	for (u32 i = 0; i < job->gf->bits; i++, beta = pcm_gf_mul(job->gf, beta, beta))
		add_multiple(job->gf, job->trace, job->powers + i * job->degree, job->degree, beta);
}

/* Parts the roots at which the trace is 0 from those at which it is 1. */
static void split(struct factoring *job, u32 at)
{
	u16 *factor = job->factors + at, *common = job->spare[0], *rest = job->spare[1];
	u32 degree = job->degrees[at], part;

	memcpy(common, factor, degree * sizeof(u16));
	memcpy(rest, job->trace, job->degree * sizeof(u16));
	divide(job->gf, rest, job->degree, factor, degree);
	part = common_factor(job->gf, &common, rest, degree);
	if (!part || part == degree)
		return;

	/* The first step of the division is the leading 1's, which is not stored. */
	add_multiple(job->gf, factor + degree - part, common, part, 1);
	divide(job->gf, factor, degree, common, part);
	memcpy(factor, common, part * sizeof(u16));
	job->degrees[at] = part;
	job->degrees[at + part] = degree - part;
}

/* Any two roots differ in the trace of some alpha^i times them, so m rounds are enough. */
static bool factor_to_quadratics(struct factoring *job)
{
	bool done = job->degree <= 2;

	if (!done && !tabulate_powers(job))
		return false;
	for (u32 i = 0; !done && i < job->gf->bits; i++) {
		compute_trace(job, job->gf->exp[i]);
		done = true;
		for (u32 at = 0, degree; at < job->degree; at += degree) {
			degree = job->degrees[at];
			if (degree > 2)
				split(job, at);
			done &= job->degrees[at] <= 2 && degree - job->degrees[at] <= 2;
		}
	}
	return done;
}

/* Replaces x^2 + bx + c with its roots, by way of x = by. */
static bool solve_quadratic(const struct pcm_gf *gf, u16 *factor)
{
	u16 c = factor[0], b = factor[1], y;

	if (!b)
		return false;
	y = gf->quadratic[pcm_gf_div(gf, c, pcm_gf_mul(gf, b, b))];
	factor[0] = pcm_gf_mul(gf, b, y);
	factor[1] = factor[0] ^ b;
	return y;
}

int pcm_locator_solve(const struct pcm_gf *gf, const u16 *locator, u32 errors, u32 length,
		      u16 *positions, u16 *work)
{
	u32 room = errors + 1;
	struct factoring job = {
		.gf = gf,
		.degree = errors,
		.factors = positions,
		.degrees = work,
		.trace = work + room,
		.spare = { work + 2 * room, work + 3 * room },
		.powers = work + 4 * room,
	};

	if (!locator[errors])
		return -EIO;
	/* Read backwards, the locator is monic and its roots are alpha^position. */
	for (u32 i = 0; i < errors; i++)
		job.factors[i] = locator[errors - i];
	job.degrees[0] = errors;
	if (!factor_to_quadratics(&job))
		return -EIO;
	for (u32 at = 0; at < errors; at += job.degrees[at])
		if (job.degrees[at] == 2 && !solve_quadratic(gf, job.factors + at))
			return -EIO;
	for (u32 i = 0; i < errors; i++) {
		positions[i] = gf->log[job.factors[i]];
		if (positions[i] >= length)
			return -EIO;
	}
	return 0;
}

u16 pcm_locator_magnitude(const struct pcm_gf *gf, const u16 *syndromes, const u16 *locator,
			  u32 errors, u32 position)
{
	u32 inverse = gf->order - position;
	u16 evaluator = 0, derivative = 0;

	for (u32 n = errors; n--;) {
		evaluator = pcm_gf_scale(gf, evaluator, inverse) ^
			    convolve(gf, syndromes, locator, errors, n);
		derivative = pcm_gf_scale(gf, derivative, inverse) ^ (n % 2 ? 0 : locator[n + 1]);
	}
	return pcm_gf_div(gf, evaluator, derivative);
}
