/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers as a person would write them. The CSV files have the exact ones. */
#ifndef PCMCTL_REPORT_READABLE_H
#define PCMCTL_REPORT_READABLE_H

#include "pcmctl/output/output.h"

struct magnitude {
	double size;
	const char *name; /* such as "million"; NULL for 1 */
};

/* The greatest power of 1,000 with a name that @number reaches. */
struct magnitude magnitude_of(double number);

static inline bool is_readable(double number)
{
	return number >= 0 && number < 0x1p64;
}

/* 0.25, 12.3, 65,780 or 33 million, for a number that is_readable(). */
struct number_text readable(double number);

#endif
