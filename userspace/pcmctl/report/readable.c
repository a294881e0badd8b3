// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "pcmctl/report/readable.h"

#define DIGITS 3
#define MAX_DECIMALS 12

static const struct magnitude magnitudes[] = {
	{ 1e-9, "billionth" },	 { 1e-6, "millionth" },
	{ 1e-3, "thousandth" },	 { 1, NULL },
	{ 1e3, "thousand" },	 { 1e6, "million" },
	{ 1e9, "billion" },	 { 1e12, "trillion" },
	{ 1e15, "quadrillion" }, { 1e18, "quintillion" },
};

struct magnitude magnitude_of(double number)
{
	u32 i = ARRAY_SIZE(magnitudes) - 1;

	while (i && number < magnitudes[i].size)
		i--;
	return magnitudes[i];
}

static struct number_text rounded(double number)
{
	int decimals = number > 0 ? fmin(DIGITS - 1 - floor(log10(number)), MAX_DECIMALS) : 0;
	struct number_text result;
	char *end;

	snprintf(result.text, sizeof(result.text), "%.*f", max(decimals, 0), number);
	end = strchr(result.text, '\0');
	while (strchr(result.text, '.') && strchr("0.", *--end))
		*end = '\0';
	return result;
}

struct number_text readable(double number)
{
	unsigned int whole = fmin(round(number), 1e6);
	struct number_text result;

	if (whole < 1000)
		return rounded(number);
	if (whole < 1000000) {
		snprintf(result.text, sizeof(result.text), "%u,%03u", whole / 1000, whole % 1000);
	} else {
		/* 999.6 million rounds to 1 billion. */
		struct magnitude magnitude = magnitude_of(number / 0.9995);

		snprintf(result.text, sizeof(result.text), "%.8s %s",
			 rounded(number / magnitude.size).text, magnitude.name);
	}
	return result;
}
