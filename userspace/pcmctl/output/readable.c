// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "pcmctl/output/readable.h"

#define DIGITS 3
#define MAX_DECIMALS 12

static const struct magnitude magnitudes[] = {
	{ 1e-9, "billionth" },	 { 1e-6, "millionth" },
	{ 1e-3, "thousandth" },	 { 1, NULL },
	{ 1e3, "thousand" },	 { 1e6, "million" },
	{ 1e9, "billion" },	 { 1e12, "trillion" },
	{ 1e15, "quadrillion" }, { 1e18, "quintillion" },
};

static const struct magnitude byte_units[] = {
	{ 1, "byte" },	   { 0x1p10, "KiB" }, { 0x1p20, "MiB" }, { 0x1p30, "GiB" },
	{ 0x1p40, "TiB" }, { 0x1p50, "PiB" }, { 0x1p60, "EiB" }, { 0x1p70, "ZiB" },
};

static const struct magnitude time_units[] = {
	{ 1 / SECONDS_PER_YEAR, "second" },
	{ 60 / SECONDS_PER_YEAR, "minute" },
	{ 3600 / SECONDS_PER_YEAR, "hour" },
	{ 86400 / SECONDS_PER_YEAR, "day" },
	{ 1, "year" },
};

static struct magnitude greatest_reached(const struct magnitude *units, u32 count, double number)
{
	while (--count && number < units[count].size)
		;
	return units[count];
}

struct magnitude magnitude_of(double number)
{
	return greatest_reached(magnitudes, ARRAY_SIZE(magnitudes), number);
}

struct magnitude byte_unit_of(double bytes)
{
	return greatest_reached(byte_units, ARRAY_SIZE(byte_units), bytes);
}

struct number_text bytes_text(double bytes)
{
	struct magnitude unit = byte_unit_of(bytes);
	double amount = bytes / unit.size;
	struct number_text number;

	snprintf(number.text, sizeof(number.text), "%.*f %s", amount != floor(amount), amount,
		 unit.size == 1 ? "B" : unit.name);
	return number;
}

double seconds_in(const char *word)
{
	for (u32 i = 0; *word && i < ARRAY_SIZE(time_units); i++)
		if (!strncmp(word, time_units[i].name, strlen(word)))
			return round(time_units[i].size * SECONDS_PER_YEAR);
	return 0;
}

struct magnitude time_unit_of(double years)
{
	return greatest_reached(time_units, ARRAY_SIZE(time_units), years);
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

struct number_text readable_as(double number, enum quantity quantity)
{
	struct magnitude unit = time_unit_of(number);
	struct number_text result, count;

	switch (quantity) {
	case AS_BYTES:
		return bytes_text(number);
	case AS_YEARS:
		count = readable(number / unit.size);
		snprintf(result.text, sizeof(result.text), "%.20s %s%s", count.text, unit.name,
			 strcmp(count.text, "1") ? "s" : "");
		return result;
	case AS_SHARE:
		snprintf(result.text, sizeof(result.text), "%.20s%%", readable(100 * number).text);
		return result;
	default:
		return readable(number);
	}
}
