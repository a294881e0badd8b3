/* SPDX-License-Identifier: GPL-2.0 */
/* One request of a workload. */
#ifndef PCM_WORKLOAD_ACCESS_H
#define PCM_WORKLOAD_ACCESS_H

#include "core/base/random.h"

#define TRACE_SECTOR 512
#define TRACE_DATA_SIZE 64
#define ACCESS_DIGESTS (TRACE_DATA_SIZE / sizeof(u64))

enum access_kind {
	ACCESS_READ,
	ACCESS_WRITE,
	ACCESS_DISCARD
};

struct access {
	enum access_kind kind;
	/* If not 0, it is of whole sectors, and each digest stands for the data of this many. */
	u32 digest_sectors;
	u64 offset, len;
	bool has_data; /* otherwise a write's data is new and random every time */
	union {
		u8 data[TRACE_DATA_SIZE];
		u64 digests[ACCESS_DIGESTS];
	};
};

/* For an access with digests: the seed of the sector that starts @done bytes into it. */
static inline u64 access_sector_seed(const struct access *access, u64 done)
{
	u64 sector = done / TRACE_SECTOR;

	return pcm_random_fork(access->digests[sector / access->digest_sectors],
			       sector % access->digest_sectors);
}

/* For an access that has data: @len bytes of it, from @done. They may be put in @buffer. */
static inline const void *access_data(const struct access *access, u64 done, u32 len, u64 *buffer)
{
	u64 *word = buffer;

	if (!access->digest_sectors)
		return access->data + done;
	for (u32 at = 0; at < len; at += TRACE_SECTOR) {
		u64 random = access_sector_seed(access, done + at);

		for (u32 i = 0; i < TRACE_SECTOR / sizeof(u64); i++)
			*word++ = pcm_random(&random);
	}
	return buffer;
}

#endif
