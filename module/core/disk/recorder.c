// SPDX-License-Identifier: GPL-2.0
#include "core/disk/recorder.h"

/* Pages looked at under one hold of the lock. */
#define PAGES_PER_HOLD 1024

/* Flips are counted as the medium counts them: plane k holds bit k of every count. */
struct history {
	u64 writes, bytes;
	u64 changes[PCM_RECORDED_ROWS];
	u64 *stale; /* what the cells still held at the last discard, if there was one */
	u32 depth;
	bool part_discarded;
	u64 *planes[PCM_MAX_RECORDED_PLANES];
};

struct pcm_recorder {
	struct pcm_device *dev;
	struct pcm_table pages; /* of struct history * */
	atomic_long_t memory_used;
	bool incomplete;

	struct mutex lock; /* guards the two below; taken under a lane */
	long held, most_held; /* pages with data, less those at the start */
};

int pcm_recorder_start(struct pcm_device *dev, struct pcm_recorder **started, struct pcm_text *err)
{
	struct pcm_recorder *recorder = kzalloc(sizeof(*recorder), GFP_KERNEL);
	bool busy;

	if (!recorder)
		return -ENOMEM;
	recorder->dev = dev;
	mutex_init(&recorder->lock);
	if (pcm_table_init_temporary(&recorder->pages, dev->leveller.pages,
				     sizeof(struct history *))) {
		pcm_recorder_free(recorder);
		return -ENOMEM;
	}

	pcm_device_lock(dev);
	busy = dev->recorder;
	if (!busy)
		dev->recorder = recorder;
	pcm_device_unlock(dev);
	if (busy) {
		pcm_recorder_free(recorder);
		pcm_print(err, "the disk is being recorded already");
		return -EBUSY;
	}
	*started = recorder;
	return 0;
}

int pcm_recorder_stop(struct pcm_recorder *recorder)
{
	struct pcm_device *dev = recorder->dev;

	pcm_device_lock(dev);
	if (dev->recorder == recorder)
		dev->recorder = NULL;
	pcm_device_unlock(dev);
	return recorder->incomplete ? -ENOMEM : 0;
}

void pcm_recorder_free(struct pcm_recorder *recorder)
{
	struct pcm_env *env = &recorder->dev->env;
	struct history **history;
	u32 page;

	pcm_recorder_stop(recorder);
	pcm_table_for_each(&recorder->pages, page, history) {
		if (!*history)
			continue;
		for (u32 k = 0; k < (*history)->depth; k++)
			kfree((*history)->planes[k]);
		kfree((*history)->stale);
		kfree(*history);
	}
	pcm_table_exit_temporary(&recorder->pages, env);
	mutex_destroy(&recorder->lock);
	kfree(recorder);
}

/*
 * The recording gives up once it and the disk together would pass mem_limit. It is not charged to
 * the disk, whose writes must not fail for its sake.
 */
static void *allocate(struct pcm_recorder *recorder, size_t size)
{
	long used = atomic_long_add_return(size, &recorder->memory_used);
	void *block = NULL;

	if (pcm_env_has_room(&recorder->dev->env, used))
		block = kzalloc(size, GFP_NOIO | __GFP_NOWARN);
	if (!block)
		WRITE_ONCE(recorder->incomplete, true);
	return block;
}

/* NULL once the recording has given up. */
static struct history *history_of(struct pcm_recorder *recorder, struct pcm_io *io, u32 page)
{
	struct history **history;

	if (READ_ONCE(recorder->incomplete))
		return NULL;
	history = pcm_table_get(&recorder->pages, io, page);
	if (!*history)
		*history = allocate(recorder, sizeof(**history));
	return *history;
}

static void count_held(struct pcm_recorder *recorder, long more)
{
	mutex_lock(&recorder->lock);
	recorder->held += more;
	recorder->most_held = max(recorder->most_held, recorder->held);
	mutex_unlock(&recorder->lock);
}

static void count_flips(struct pcm_recorder *recorder, struct history *history, u32 word, u64 carry)
{
	for (u32 k = 0; carry; k++) {
		if (k == history->depth) {
			history->planes[k] = allocate(recorder, PCM_PAGE_SIZE);
			if (!history->planes[k])
				return;
			history->depth++;
		}
		history->planes[k][word] ^= carry;
		carry &= ~history->planes[k][word];
	}
}

/* An observer's read. A page that cannot be corrected gives its best guess. */
static const u64 *contents_of(struct pcm_device *dev, struct pcm_io *io, u32 page)
{
	u64 *data = pcm_scratch(io, dev->record_buffer);

	io->weightless = true;
	pcm_logical_read(&dev->leveller, io, page, data);
	io->weightless = false;
	return data;
}

void pcm_record_write(struct pcm_recorder *recorder, struct pcm_io *io, u32 page,
		      const struct pcm_write *write, bool is_discard)
{
	struct history *history = history_of(recorder, io, page);
	bool held = pcm_logical_has_data(&recorder->dev->leveller, page);
	/* With no page to write in place, the disk stores a whole one. */
	const struct pcm_write stored = held ? *write : pcm_whole_write(write->data);
	const u64 *old;

	if (!history)
		return;
	if (!held)
		count_held(recorder, 1);
	old = !held && history->stale ? history->stale : contents_of(recorder->dev, io, page);
	history->writes++;
	history->part_discarded |= is_discard;
	/* A discard's zeros are none of the host's bytes, but a profile needs a byte for each write. */
	history->bytes += is_discard ? history->writes > history->bytes : write->end - write->start;
	for (u32 row = stored.start / PCM_ROW_SIZE; row * PCM_ROW_SIZE < stored.end; row++) {
		u64 changed = 0;

		for (u32 word = row * PCM_ROW_WORDS; word < (row + 1) * PCM_ROW_WORDS; word++) {
			changed |= old[word] ^ write->data[word];
			count_flips(recorder, history, word, old[word] ^ write->data[word]);
		}
		history->changes[row] += !!changed;
	}
}

void pcm_record_discard(struct pcm_recorder *recorder, struct pcm_io *io, u32 page)
{
	struct history *history = history_of(recorder, io, page);

	if (!history)
		return;
	if (!history->stale)
		history->stale = allocate(recorder, PCM_PAGE_SIZE);
	if (!history->stale)
		return;
	memcpy(history->stale, contents_of(recorder->dev, io, page), PCM_PAGE_SIZE);
	count_held(recorder, -1);
}

/* Returns whether there is anything to say of the page. */
static bool describe(struct pcm_recorder *recorder, struct pcm_io *io, u32 page,
		     struct pcm_recorded_page *record, u64 *const **planes)
{
	struct history *const *entry = pcm_table_peek(&recorder->pages, page);
	bool held = pcm_logical_has_data(&recorder->dev->leveller, page);
	const struct history *history = entry ? *entry : NULL;
	const u64 *data;

	if (!held && !history)
		return false;
	memset(record, 0, sizeof(*record));
	record->page = page;
	record->flags = held ? PCM_RECORDED_HELD : 0;
	record->peak_surplus = recorder->most_held - recorder->held;
	data = contents_of(recorder->dev, io, page);
	for (u32 row = 0; row < PCM_RECORDED_ROWS; row++)
		record->ones[row] = pcm_words_weight(data + row * PCM_ROW_WORDS, PCM_ROW_WORDS);
	if (!history)
		return true;
	record->flags |= history->stale ? PCM_RECORDED_DISCARDED : 0;
	record->flags |= history->part_discarded ? PCM_RECORDED_PART_DISCARDED : 0;
	record->writes = history->writes;
	record->bytes = history->bytes;
	memcpy(record->changes, history->changes, sizeof(record->changes));
	record->planes = history->depth;
	*planes = history->planes;
	return true;
}

int pcm_recorder_next(struct pcm_recorder *recorder, u32 first, struct pcm_recorded_page *record,
		      u64 *const **planes)
{
	struct pcm_device *dev = recorder->dev;

	while (first < dev->leveller.pages) {
		u32 end = min(first + PAGES_PER_HOLD, dev->leveller.pages);
		struct pcm_io *io = pcm_device_lock(dev);

		while (first < end && !describe(recorder, io, first, record, planes))
			first++;
		pcm_device_unlock(dev);
		if (first < end)
			return 0;
		if (pcm_killed())
			return -EINTR;
	}
	return -ENOENT;
}
