// SPDX-License-Identifier: GPL-2.0
/*
 * Requests whose buffer changes in flight. Only one page of the buffer's memory is accessible at
 * a time, and all of it changes whenever the disk turns to another. That needs no second
 * processor, and a seed replays it.
 */
#include <signal.h>
#include <sys/mman.h>

#include "torture.h"

#define LONGEST (2 * PCM_PAGE_SIZE)
/* Version N of a buffer has N added to each half of each byte, without carry. */
#define VERSIONS 16
#define VERSION_STEP 0x11

static __thread struct flight {
	char *memory, *buffer;
	u32 len, version;
} flight;

static struct sigaction on_crash;
static size_t memory_size;

static void change_buffer(int signal, siginfo_t *info, void *context)
{
	size_t at = (char *)info->si_addr - flight.memory, page = getpagesize();
	u8 change = (flight.version ^ (flight.version + 1)) * VERSION_STEP;

	if (!flight.memory || at >= memory_size) {
		sigaction(SIGSEGV, &on_crash, NULL);
		return;
	}
	mprotect(flight.memory, memory_size, PROT_READ | PROT_WRITE);
	for (char *byte = flight.buffer, *end = byte + flight.len; byte < end; byte += SECTOR)
		for (u32 i = 0; i < SECTOR; i++)
			byte[i] ^= change;
	/* One unaligned access may need two pages, so this has to end. */
	if (++flight.version == VERSIONS - 1)
		return;
	at -= at % page;
	mprotect(flight.memory, at, PROT_NONE);
	mprotect(flight.memory + at + page, memory_size - at - page, PROT_NONE);
}

void scribble_init(void)
{
	const struct sigaction action = { .sa_sigaction = change_buffer, .sa_flags = SA_SIGINFO };

	memory_size = LONGEST + 2 * getpagesize();
	sigaction(SIGSEGV, &action, &on_crash);
}

static int submit(struct worker *worker, enum pcm_operation operation, u32 start, u32 len,
		  char *data)
{
	u64 *random = &worker->shadow.random, busy_ns = 0;
	/* Only an aligned buffer can reach the layers without a copy. */
	u32 lead = pcm_random_below(random, 8) ? 64 * (1 + pcm_random_below(random, 63)) :
						 1 + pcm_random_below(random, SECTOR);
	char *memory = mmap(NULL, memory_size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS,
			    -1, 0);
	char *buffer = memory + getpagesize() - lead;
	int ret;

	if (memory == MAP_FAILED)
		fail("cannot map a buffer");
	memcpy(buffer, data, len);
	flight = (struct flight){ memory, buffer, len };
	mprotect(memory, memory_size, PROT_NONE);
	ret = pcm_device_submit(worker->shadow.dev, operation,
				(u64)(worker->shadow.first + start) * SECTOR, len, buffer,
				&busy_ns);
	mprotect(memory, memory_size, PROT_READ | PROT_WRITE);
	flight.memory = NULL;
	memcpy(data, buffer, operation == PCM_OP_READ ? len : 0);
	munmap(memory, memory_size);
	worker->tally.scribbled += flight.version > 1;
	return ret;
}

/* Each byte of a sector may be of another version. */
static bool is_version_of(const char *sector, const char *original)
{
	u8 wrong = 0;

	for (u32 i = 0; i < SECTOR; i++) {
		u8 change = sector[i] ^ original[i];

		wrong |= (change ^ change >> 4) & 0xf;
	}
	return !wrong;
}

static void scribble_on_read(struct worker *worker, u32 start, u32 count)
{
	struct shadow *shadow = &worker->shadow;
	char data[LONGEST] = {};

	if (submit(worker, PCM_OP_READ, start, count * SECTOR, data))
		fail("a read failed when its buffer changed");
	for (u32 i = 0; i < count; i++)
		if (!is_version_of(data + i * SECTOR, shadow->copy + (start + i) * SECTOR))
			fail("a read worked in its buffer, at sector %u",
			     shadow->first + start + i);
}

static void scribble_on_write(struct worker *worker, u32 start, u32 count)
{
	struct shadow *shadow = &worker->shadow;
	char data[LONGEST], stored[LONGEST];
	int ret;

	fill_random(data, count * SECTOR, &shadow->random);
	ret = submit(worker, PCM_OP_WRITE, start, count * SECTOR, data);
	if (ret && ret != -EIO && ret != -ENOMEM)
		fail("error %d from a write whose buffer changed", ret);
	if (pcm_device_read(shadow->dev, (u64)(shadow->first + start) * SECTOR, count * SECTOR,
			    stored))
		fail("a write whose buffer changed cannot be read");
	for (u32 i = 0; i < count; i++) {
		char *copy = shadow->copy + (start + i) * SECTOR, *sector = stored + i * SECTOR;

		if (is_version_of(sector, data + i * SECTOR))
			memcpy(copy, sector, SECTOR);
		else if (!ret || memcmp(copy, sector, SECTOR))
			fail("sector %u holds what its buffer never did",
			     shadow->first + start + i);
	}
}

void scribble(struct worker *worker)
{
	struct shadow *shadow = &worker->shadow;
	u32 per_page = PCM_PAGE_SIZE / SECTOR;
	u32 start = pcm_random_below(&shadow->random, shadow->sectors);
	u32 count = 1 + pcm_random_below(&shadow->random, LONGEST / SECTOR);
	u32 into_page = (shadow->first + start) % per_page;

	/* Whole pages take the short cuts. */
	if (into_page <= start && pcm_random_below(&shadow->random, 3)) {
		start -= into_page;
		count = per_page;
	}
	count = min(count, shadow->sectors - start);
	if (pcm_random_below(&shadow->random, 4))
		scribble_on_write(worker, start, count);
	else
		scribble_on_read(worker, start, count);
}
