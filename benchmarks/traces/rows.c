// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: rows COUNT
 * Prints a trace in MSR's format. Its requests fall evenly on 4 GiB, in extents of 128 KiB that
 * are scattered over 512 GiB. Two in three write, and one in eight is not aligned to a page.
 */
#include "core/base/random.h"

#define EXTENTS 32768
#define EXTENT_SIZE (128 * 1024)
#define EXTENT_STRIDE (128ULL * EXTENT_SIZE)
#define FIRST_TICK 128200000000000000ULL
#define LONGEST_ROW 128

static const u32 sizes[] = { 512, 4096, 4096, 4096, 4096, 8192, 16384, 65536 };

/* printf() would be slower than the reader that is being timed. */
static char *put_number(char *at, u64 number, const char *after)
{
	char digits[20];
	u32 count = 0;

	do {
		digits[count++] = '0' + number % 10;
	} while (number /= 10);
	while (count)
		*at++ = digits[--count];
	return stpcpy(at, after);
}

static char *put_row(char *at, u64 index, u64 *random)
{
	u32 size = sizes[pcm_random_below(random, ARRAY_SIZE(sizes))];
	u32 alignment = pcm_random_below(random, 8) ? 4096 : 512;
	u32 start = pcm_random_below(random, (EXTENT_SIZE - size) / alignment + 1) * alignment;

	at = put_number(at, FIRST_TICK + 10000 * index,
			pcm_random_below(random, 3) ? ",demo,0,Write," : ",demo,0,Read,");
	at = put_number(at, pcm_random_below(random, EXTENTS) * EXTENT_STRIDE + start, ",");
	at = put_number(at, size, ",");
	return put_number(at, pcm_random_below(random, 100000), "\r\n");
}

int main(int argc, char **argv)
{
	u64 count = argc == 2 ? strtoull(argv[1], NULL, 10) : 0, random = 1;
	char buffer[65536];

	if (!count) {
		fputs("Usage: rows COUNT\n", stderr);
		return 2;
	}
	for (u64 index = 0; index < count;) {
		char *at = buffer;

		while (index < count && at + LONGEST_ROW < buffer + sizeof(buffer))
			at = put_row(at, index++, &random);
		if (!fwrite(buffer, at - buffer, 1, stdout))
			return EXIT_FAILURE;
	}
	return fclose(stdout) ? EXIT_FAILURE : EXIT_SUCCESS;
}
