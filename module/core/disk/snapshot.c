// SPDX-License-Identifier: GPL-2.0
#include "core/cells/snapshot.h"
#include "core/disk/snapshot.h"
#include "core/recover/fail_cache.h"
#include "core/recover/remap/remap.h"

#define NAME_SIZE 64
/* Ends the name under which a total's bits from 64 up are saved. */
#define HIGH_SUFFIX ".high"

static void stream_config(struct pcm_config *config, struct pcm_stream *stream)
{
	char *words = kzalloc(PCM_CONFIG_SIZE, GFP_NOIO);
	u32 version = PCM_SNAPSHOT_VERSION;
	struct pcm_text text;

	if (!words) {
		pcm_print(stream->err, "out of memory");
		stream->error = -ENOMEM;
		return;
	}
	text = pcm_text_in(words, PCM_CONFIG_SIZE);
	if (!stream->loading)
		pcm_config_print(config, &text);

	pcm_stream_u32(stream, &version, U32_MAX);
	if (pcm_stream_require(stream, version, "it has no version") &&
	    version > PCM_SNAPSHOT_VERSION)
		stream->error = pcm_refuse(stream->err,
					   "format version %u is newer; this pcmemu reads up to %u",
					   version, PCM_SNAPSHOT_VERSION);
	stream->version = version;
	pcm_stream_text(stream, words, PCM_CONFIG_SIZE);
	if (stream->loading && !stream->error)
		stream->error = pcm_config_parse(config, words, stream->err);
	kfree(words);
}

/* Each total has two halves, the low one first. */
static const char *name_half(u32 half, char name[NAME_SIZE])
{
	snprintf(name, NAME_SIZE, "%s%s", pcm_counters[half / 2].name, half % 2 ? HIGH_SUFFIX : "");
	return name;
}

/* Totals go by name, so that a later release may have more of them. */
static void save_totals(struct pcm_device *dev, struct pcm_stream *stream)
{
	char name[NAME_SIZE];

	for (u32 half = 0; half < 2 * PCM_NR_COUNTERS; half++) {
		__uint128_t whole = pcm_device_wide_counter(dev, half / 2);
		u64 total = half % 2 ? whole >> 64 : whole;

		if (!pcm_counters[half / 2].is_total || !total)
			continue;
		name_half(half, name);
		pcm_stream_text(stream, name, sizeof(name));
		pcm_stream_u64(stream, &total, U64_MAX);
	}
	name[0] = '\0';
	pcm_stream_text(stream, name, sizeof(name));
}

static void load_totals(struct pcm_stream *stream)
{
	for (u32 loaded = 0;; loaded++) {
		char name[NAME_SIZE], known[NAME_SIZE];
		u32 half = 0;

		pcm_stream_text(stream, name, sizeof(name));
		if (!name[0])
			return;
		while (half < 2 * PCM_NR_COUNTERS && strcmp(name_half(half, known), name))
			half++;
		if (!pcm_stream_require(stream, max(half, loaded) < 2 * PCM_NR_COUNTERS,
					"it has an unknown counter, or comes from a later release"))
			return;
		if (half % 2)
			pcm_stream_u64(stream, &stream->io->count_high[half / 2], U32_MAX);
		else
			pcm_stream_u64(stream, &stream->io->count[half / 2], U64_MAX);
	}
}

/* Where an image has no medium_bytes_written, the lines that changed are the best that is known. */
static void infer_medium_bytes(struct pcm_io *io)
{
	if (!pcm_counted(io, PCM_MEDIUM_BYTES))
		pcm_count(io, PCM_MEDIUM_BYTES,
			  pcm_counted(io, PCM_LINE_WRITES) *
				  min_t(u64, io->env->config.line / 8, PCM_ROW_SIZE));
}

static void stream_layers(struct pcm_device *dev, struct pcm_stream *stream)
{
	struct pcm_leveller *leveller = &dev->leveller;

	pcm_medium_stream(&dev->medium, stream);
	if (dev->scheme.fail_cache)
		pcm_fail_cache_stream(&dev->scheme, stream);
	if (dev->scheme.ops->stream && !stream->error)
		dev->scheme.ops->stream(&dev->scheme, stream);
	if (dev->scheme.remap)
		pcm_remap_stream(dev->scheme.remap, stream);
	pcm_policy_stream(&dev->policy, stream);
	pcm_stream_atomic(stream, &leveller->writes, BIT_ULL(62));
	if (leveller->ops->stream && !stream->error)
		leveller->ops->stream(leveller, stream);
}

int pcm_snapshot_save(struct pcm_device *dev, struct pcm_stream *stream)
{
	const struct pcm_choice *unsaved;

	stream->io = pcm_device_lock(dev);
	unsaved = pcm_device_unsaved_state(dev);
	if (unsaved) {
		pcm_print(stream->err, "its state has changed, and it has no stream op to save it");
		stream->error = pcm_choice_blame(unsaved, -EINVAL, stream->err);
	} else {
		stream_config(&dev->env.config, stream);
		save_totals(dev, stream);
		stream_layers(dev, stream);
	}
	pcm_device_unlock(dev);
	return stream->error;
}

int pcm_snapshot_load_config(struct pcm_config *config, struct pcm_stream *stream)
{
	pcm_config_init(config);
	stream_config(config, stream);
	stream->mem_limit = config->mem_limit;
	/* Writes in flight may have taken the saved disk a little past its limit. */
	if (stream->mem_limit < PCM_MEM_LIMIT_NONE)
		config->mem_limit += stream->mem_limit / 8 + (16 << 20);
	/* An image can take far more RAM than its size, and its own limit is not to be trusted. */
	if (stream->mem_limit != PCM_MEM_LIMIT_AUTO)
		config->mem_limit = min(config->mem_limit, pcm_half_of_ram());
	return stream->error;
}

static void check(struct pcm_device *dev, struct pcm_stream *stream)
{
	struct pcm_io *io = stream->io;
	size_t len = stream->err->len;
	struct pcm_io *totals = kzalloc(sizeof(*io), GFP_KERNEL);

	pcm_print(stream->err, "the snapshot is damaged: ");
	stream->error = totals ? 0 : -ENOMEM;
	if (totals) {
		/* The check reads pages, which is no part of the disk's history. */
		*totals = *io;
		stream->error = pcm_device_check(dev, stream->err);
		memcpy(io->count, totals->count, sizeof(io->count));
		memcpy(io->count_high, totals->count_high, sizeof(io->count_high));
	}
	if (stream->error != -EINVAL)
		pcm_text_cut(stream->err, len);
	if (stream->error == -ENOMEM)
		pcm_print(stream->err, "out of memory");
	kfree(totals);
}

int pcm_snapshot_load(struct pcm_device *dev, struct pcm_stream *stream)
{
	/* With no lock held, ->transfer is free to fault in the caller's memory. */
	stream->io = &dev->lanes[0].io;
	stream->io->exclusive = true;
	load_totals(stream);
	infer_medium_bytes(stream->io);
	stream_layers(dev, stream);
	stream->io->exclusive = false;
	dev->env.config.mem_limit = stream->mem_limit;

	dev->announced_state = pcm_device_state(dev);
	if (!stream->error)
		check(dev, stream);
	return stream->error;
}
