// SPDX-License-Identifier: GPL-2.0
/*
 * Times the core on the host, against memcpy, on a working set larger than the cache.
 * Usage: core [PAGES [SETTING...]]. Prints rows of measure, subject, round and value.
 */
#include <malloc.h>
#include <sys/mman.h>

#include "core/base/random.h"
#include "core/cells/loops/loops.h"
#include "core/disk/device.h"

#define ROUNDS 7
#define WARM_UP_PASSES 12
/* Few enough to stay in the cache, as a buffer that was just filled would. */
#define BUFFERS 61

struct bench {
	struct pcm_device *dev;
	char *plain;
	u32 pages;
	u64 (*buffers)[PCM_PAGE_WORDS];
	u64 random;
};

static struct pcm_device *new_device(u64 size, char **words)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_config config;
	struct pcm_device *dev;
	int ret = 0;

	pcm_config_init(&config);
	config.size = size;
	config.mem_limit = PCM_MEM_LIMIT_NONE;
	while (!ret && words && *words)
		ret = pcm_config_parse(&config, *words++, &err);
	if (!ret && !pcm_device_create(&config, NULL, NULL, &dev, &err))
		return dev;
	fprintf(stderr, "%s\n", err.buf);
	exit(2);
}

static void write_page(struct bench *bench, u32 page, bool plain)
{
	const void *data = bench->buffers[pcm_random_below(&bench->random, BUFFERS)];
	u64 offset = (u64)page * PCM_PAGE_SIZE;
	size_t size = PCM_PAGE_SIZE;

	/* Hidden from the compiler, so that the C library's memcpy is the one timed. */
	asm("" : "+r"(size));
	if (plain)
		memcpy(bench->plain + offset, data, size);
	else if (pcm_device_write(bench->dev, offset, size, data))
		abort();
}

static u64 thread_time_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

static double time_writes(struct bench *bench, bool plain)
{
	u64 start = thread_time_ns();

	for (u32 i = 0; i < bench->pages; i++)
		write_page(bench, pcm_random_below(&bench->random, bench->pages), plain);
	return (double)(thread_time_ns() - start) / bench->pages;
}

/* The least that exact wear needs of memory: a page of cells and two of counters, changed. */
static double time_three_planes(struct bench *bench)
{
	u64 start = thread_time_ns();

	for (u32 i = 0; i < bench->pages; i++) {
		char *planes[3];

		for (u32 k = 0; k < 3; k++)
			planes[k] = bench->plain +
				    (u64)PCM_PAGE_SIZE *
					    pcm_random_below(&bench->random, bench->pages);
		for (u32 at = 0; at < PCM_PAGE_SIZE; at += 64)
			for (u32 k = 0; k < 3; k++)
				planes[k][at]++;
	}
	return (double)(thread_time_ns() - start) / bench->pages;
}

static void measure_speed(struct bench *bench)
{
	const struct pcm_loops *loops, *fastest = pcm_loops_chosen();

	for (u32 pass = 0; pass < WARM_UP_PASSES; pass++) {
		for (u32 page = 0; page < bench->pages; page++) {
			write_page(bench, page, true);
			write_page(bench, page, false);
		}
	}
	for (u32 round = 0; round < ROUNDS; round++) {
		printf("host-write\tmemcpy\t%u\t%.1f\n", round, time_writes(bench, true));
		printf("host-write\tthree-planes\t%u\t%.1f\n", round, time_three_planes(bench));
		pcm_loops_choose(fastest);
		printf("host-write\tchosen\t%u\t%.1f\n", round, time_writes(bench, false));
		for (u32 i = 0; (loops = pcm_loops_at(i)); i++) {
			pcm_loops_choose(loops);
			printf("host-write\t%s\t%u\t%.1f\n", loops->name, round,
			       time_writes(bench, false));
		}
	}
}

/* Both sides then get memory that is mapped already, in huge pages like the kernel's own. */
static void prefault_heap(size_t size)
{
	char *heap;

	mallopt(M_MMAP_MAX, 0);
	mallopt(M_TRIM_THRESHOLD, -1);
	heap = malloc(size);
	if (!heap)
		return;
	madvise(heap - (unsigned long)heap % PCM_PAGE_SIZE, size, MADV_HUGEPAGE);
	explicit_bzero(heap, size);
	free(heap);
}

int main(int argc, char **argv)
{
	struct bench bench = { .pages = argc > 1 ? atoi(argv[1]) : 1 << 15 };
	u64 size = (u64)bench.pages * PCM_PAGE_SIZE;

	prefault_heap(12 * size);
	pcm_loops_choose_fastest();
	printf("# host loops: %s\n", pcm_loops_chosen()->name);
	bench.dev = new_device(size, argc > 1 ? argv + 2 : NULL);
	bench.plain = aligned_alloc(PCM_PAGE_SIZE, size);
	bench.buffers = aligned_alloc(PCM_PAGE_SIZE, BUFFERS * PCM_PAGE_SIZE);
	if (!bench.plain || !bench.buffers)
		return 1;
	for (u32 i = 0; i < BUFFERS * PCM_PAGE_WORDS; i++)
		bench.buffers[i / PCM_PAGE_WORDS][i % PCM_PAGE_WORDS] = pcm_random(&bench.random);
	measure_speed(&bench);
	return 0;
}
