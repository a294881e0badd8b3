// SPDX-License-Identifier: GPL-2.0
/* The recorder and the listener for corrected errors, each of which sends I/O down other paths. */
#include "core/disk/recorder.h"
#include "torture.h"

#define RECORDED_STEPS 24
#define ROWS_PER_SECTOR (SECTOR / PCM_ROW_SIZE)

static atomic_long_t errors_heard;

static void check_record(const struct shadow *shadow, const struct pcm_recorded_page *record)
{
	for (u32 row = 0; row < PCM_RECORDED_ROWS; row++) {
		u32 own = record->page * PCM_RECORDED_ROWS + row - shadow->first * ROWS_PER_SECTOR;
		const u64 *copy = (const u64 *)shadow->copy;

		if (record->changes[row] > record->writes)
			fail("row %u of page %u changed without a write", row, record->page);
		if (own < shadow->sectors * ROWS_PER_SECTOR &&
		    record->ones[row] !=
			    pcm_words_weight(copy + own * PCM_ROW_WORDS, PCM_ROW_WORDS))
			fail("the recorder sees other data in row %u of page %u", row,
			     record->page);
	}
}

void record_some_io(struct worker *worker)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_recorded_page record;
	struct pcm_recorder *recorder;
	u64 *const *planes;

	/* Another worker may be recording, or memory may be short. */
	if (pcm_recorder_start(worker->shadow.dev, &recorder, &err))
		return;
	for (u32 i = 0; i < RECORDED_STEPS; i++)
		do_io(worker);
	worker->tally.recorded += RECORDED_STEPS;
	if (!pcm_recorder_stop(recorder))
		for (u32 page = 0; !pcm_recorder_next(recorder, page, &record, &planes);
		     page = record.page + 1)
			check_record(&worker->shadow, &record);
	pcm_recorder_free(recorder);
}

static bool always(void *context)
{
	return true;
}

static void hear(void *context, const struct pcm_corrected *error)
{
	const struct pcm_device *dev = context;

	if (error->page >= dev->policy.pool.pages || error->line >= dev->scheme.lines ||
	    max(error->line_faults, error->new_faults) > error->page_faults)
		fail("a corrected error in line %u of page %u has %u faults, %u new, of %u",
		     error->line, error->page, error->line_faults, error->new_faults,
		     error->page_faults);
	atomic_long_add(1, &errors_heard);
}

void listen_to(struct pcm_device *dev)
{
	dev->listener = (struct pcm_listener){ always, hear, NULL, dev };
}

u64 corrected_errors_heard(void)
{
	return atomic_long_read(&errors_heard);
}
