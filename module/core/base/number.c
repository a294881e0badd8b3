// SPDX-License-Identifier: GPL-2.0
#include "core/base/number.h"

static const char size_units[] = "KMGT";

/* digits * 10^exponent */
struct decimal {
	u64 digits;
	int exponent;
	const char *suffix;
};

static int scan_exponent(struct decimal *number)
{
	const char *at = number->suffix + 1;
	int sign = *at == '-' ? -1 : 1;
	int exponent = 0;

	if (*at == '-' || *at == '+')
		at++;
	if (!isdigit((u8)*at))
		return -EINVAL;
	for (; isdigit((u8)*at); at++)
		exponent = min(exponent * 10 + *at - '0', 1000);
	number->exponent += sign * exponent;
	number->suffix = at;
	return 0;
}

static int scan_decimal(const char *at, struct decimal *number)
{
	bool after_point = false, any_digit = false;

	*number = (struct decimal){};
	for (;; at++) {
		if (*at == '.' && !after_point) {
			after_point = true;
			continue;
		}
		if (!isdigit((u8)*at))
			break;
		if (check_mul_overflow(number->digits, 10ULL, &number->digits) ||
		    check_add_overflow(number->digits, (u64)(*at - '0'), &number->digits))
			return -ERANGE;
		number->exponent -= after_point;
		any_digit = true;
	}
	if (!any_digit)
		return -EINVAL;
	number->suffix = at;
	return *at == 'e' || *at == 'E' ? scan_exponent(number) : 0;
}

static int scale(const struct decimal *number, u64 factor, u64 *result)
{
	int exponent = number->exponent;
	u64 value;

	for (; exponent < 0 && factor % 10 == 0; exponent++)
		factor /= 10;
	if (check_mul_overflow(number->digits, factor, &value))
		return -ERANGE;
	for (; exponent > 0; exponent--)
		if (check_mul_overflow(value, 10ULL, &value))
			return -ERANGE;
	for (; exponent < 0; exponent++) {
		if (value % 10)
			return -EDOM;
		value /= 10;
	}
	*result = value;
	return 0;
}

int pcm_parse_count(const char *word, u64 *count)
{
	struct decimal number;
	int ret = scan_decimal(word, &number);

	if (ret)
		return ret;
	return *number.suffix ? -EINVAL : scale(&number, 1, count);
}

int pcm_parse_size(const char *word, u64 *bytes)
{
	struct decimal number;
	int ret = scan_decimal(word, &number);
	const char *unit, *rest;

	if (ret)
		return ret;
	if (!*number.suffix || !strcasecmp(number.suffix, "b"))
		return scale(&number, 1, bytes);

	unit = strchr(size_units, toupper((u8)*number.suffix));
	rest = number.suffix + 1;
	if (!unit || (*rest && strcasecmp(rest, "b") && strcasecmp(rest, "ib")))
		return -EINVAL;
	return scale(&number, 1024ULL << 10 * (unit - size_units), bytes);
}

int pcm_parse_fraction(const char *word, u64 *billionths)
{
	struct decimal number;
	int ret = scan_decimal(word, &number);

	if (ret)
		return ret;
	if (!strcmp(number.suffix, "%"))
		return scale(&number, PCM_ONE / 100, billionths);
	return *number.suffix ? -EINVAL : scale(&number, PCM_ONE, billionths);
}

void pcm_print_count(struct pcm_text *text, u64 count)
{
	u64 digits = count;
	int zeros = 0;

	for (; digits && digits % 10 == 0; digits /= 10)
		zeros++;
	if (zeros >= 6)
		pcm_print(text, "%llue%d", digits, zeros);
	else
		pcm_print(text, "%llu", count);
}

void pcm_print_size(struct pcm_text *text, u64 bytes)
{
	int unit = 0;

	for (; bytes && bytes % 1024 == 0 && size_units[unit]; unit++)
		bytes /= 1024;
	pcm_print(text, "%llu", bytes);
	if (unit)
		pcm_print(text, "%c", size_units[unit - 1]);
}

void pcm_print_fraction(struct pcm_text *text, u64 billionths)
{
	u64 decimals = billionths % PCM_ONE;
	int places = 9;

	pcm_print(text, "%llu", billionths / PCM_ONE);
	if (!decimals)
		return;
	for (; decimals % 10 == 0; decimals /= 10)
		places--;
	pcm_print(text, ".%0*llu", places, decimals);
}
