// SPDX-License-Identifier: GPL-2.0
#include "core/common/stream.h"

bool pcm_stream_require(struct pcm_stream *stream, bool valid, const char *damage)
{
	if (!valid && !stream->error)
		stream->error = pcm_refuse(stream->err, "the snapshot is damaged: %s", damage);
	return !stream->error;
}

bool pcm_stream_admit(struct pcm_stream *stream)
{
	cond_resched();
	if (stream->loading && !stream->error && pcm_io_admit(stream->io)) {
		pcm_print(stream->err, "the disk would pass its mem_limit, or half of the RAM");
		stream->error = -ENOMEM;
	}
	return !stream->error;
}

void pcm_stream_bytes(struct pcm_stream *stream, void *buf, size_t size)
{
	if (!stream->error && size) {
		int ret = stream->transfer(stream, buf, size);

		if (pcm_stream_require(stream, ret != -ENODATA, "it ends too soon"))
			stream->error = ret;
	}
	if (stream->error && stream->loading && size)
		memset(buf, 0, size);
}

static bool accept_number(struct pcm_stream *stream, bool valid)
{
	return !stream->loading || pcm_stream_require(stream, valid, "a number is out of range");
}

void pcm_stream_u64(struct pcm_stream *stream, u64 *value, u64 max)
{
	pcm_stream_bytes(stream, value, sizeof(*value));
	if (!accept_number(stream, *value <= max))
		*value = 0;
}

void pcm_stream_u32(struct pcm_stream *stream, u32 *value, u32 max)
{
	pcm_stream_bytes(stream, value, sizeof(*value));
	if (!accept_number(stream, *value <= max))
		*value = 0;
}

void pcm_stream_bool(struct pcm_stream *stream, bool *value)
{
	u8 byte = *value;

	pcm_stream_bytes(stream, &byte, 1);
	if (stream->loading)
		*value = accept_number(stream, byte <= 1) && byte;
}

void pcm_stream_index(struct pcm_stream *stream, u32 *index, u32 count)
{
	pcm_stream_bytes(stream, index, sizeof(*index));
	if (!accept_number(stream, *index < count || *index == PCM_NONE))
		*index = PCM_NONE;
}

void pcm_stream_text(struct pcm_stream *stream, char *text, size_t size)
{
	u32 len = stream->loading ? 0 : strlen(text);

	pcm_stream_u32(stream, &len, size - 1);
	pcm_stream_bytes(stream, text, len);
	if (!stream->loading)
		return;
	text[len] = '\0';
	for (u32 i = 0; i < len; i++)
		pcm_stream_require(stream, text[i] >= ' ' && text[i] <= '~', "a name is not text");
}

void pcm_stream_atomic(struct pcm_stream *stream, atomic_long_t *value, u64 max)
{
	u64 plain = atomic_long_read(value);

	pcm_stream_u64(stream, &plain, max);
	if (stream->loading)
		atomic_long_set(value, plain);
}

static bool is_zero(const u8 *bytes, size_t size)
{
	return !bytes[0] && !memcmp(bytes, bytes + 1, size - 1);
}

static void save_table(struct pcm_stream *stream, struct pcm_table *table,
		       pcm_stream_entry_fn *visit, void *context)
{
	void *entry;
	u32 index;

	pcm_table_for_each(table, index, entry) {
		if (stream->error)
			return;
		if (is_zero(entry, BIT(table->entry_shift)))
			continue;
		pcm_stream_index(stream, &index, table->entries);
		visit(stream, index, entry, context);
	}
	index = PCM_NONE;
	pcm_stream_index(stream, &index, 0);
}

void pcm_stream_table(struct pcm_stream *stream, struct pcm_table *table,
		      pcm_stream_entry_fn *visit, void *context)
{
	if (!stream->loading) {
		save_table(stream, table, visit, context);
		return;
	}
	for (u32 least = 0, index;; least = index + 1) {
		pcm_stream_index(stream, &index, table->entries);
		if (index == PCM_NONE ||
		    !pcm_stream_require(stream, index >= least, "a table is out of order") ||
		    !pcm_stream_admit(stream))
			return;
		visit(stream, index, pcm_table_get(table, stream->io, index), context);
	}
}
