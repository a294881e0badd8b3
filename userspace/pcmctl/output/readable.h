/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers as a person would write them. The CSV files have the exact ones. */
#ifndef PCMCTL_OUTPUT_READABLE_H
#define PCMCTL_OUTPUT_READABLE_H

#include "pcmctl/output/output.h"

#define SECONDS_PER_YEAR (365 * 86400.0)

enum quantity {
	AS_NUMBER,
	AS_BYTES,
	AS_YEARS,
	AS_SHARE
};

struct magnitude {
	double size;
	const char *name; /* such as "million"; NULL for 1 */
};

/* The greatest power of 1,000 with a name that @number reaches. */
struct magnitude magnitude_of(double number);
/* The same for bytes, in powers of 1,024, and for a time, with its size in years. */
struct magnitude byte_unit_of(double bytes);
struct magnitude time_unit_of(double years);
/* Of the unit of time whose name starts with @word, as "m" or "min"; 0 if there is none. */
double seconds_in(const char *word);

static inline bool is_readable(double number)
{
	return number >= 0 && number < 1e24;
}

struct number_text bytes_text(double bytes); /* rounded, as in "70.4 MiB" */
/* 0.25, 12.3, 65,780 or 33 million, for a number that is_readable(). */
struct number_text readable(double number);
/* Also 70.4 MiB, 4.2 years, 3 hours or 70%. */
struct number_text readable_as(double number, enum quantity quantity);

#endif
