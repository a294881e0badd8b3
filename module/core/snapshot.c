// SPDX-License-Identifier: GPL-2.0
#include "core/cells/snapshot.h"
#include "core/recover/fail_cache.h"
#include "core/snapshot.h"

#define NAME_SIZE 64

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
	pcm_stream_text(stream, words, PCM_CONFIG_SIZE);
	if (stream->loading && !stream->error)
		stream->error = pcm_config_parse(config, words, stream->err);
	kfree(words);
}

/* Totals go by name, so that a later release may have more of them. */
static void save_totals(struct pcm_device *dev, struct pcm_stream *stream)
{
	char name[NAME_SIZE];

	for (u32 i = 0; i < PCM_NR_COUNTERS; i++) {
		u64 total = pcm_device_counter(dev, i);

		if (!pcm_counters[i].is_total || !total)
			continue;
		strscpy(name, pcm_counters[i].name, sizeof(name));
		pcm_stream_text(stream, name, sizeof(name));
		pcm_stream_u64(stream, &total, U64_MAX);
	}
	name[0] = '\0';
	pcm_stream_text(stream, name, sizeof(name));
}

static void load_totals(struct pcm_stream *stream)
{
	for (u32 loaded = 0;; loaded++) {
		char name[NAME_SIZE];
		u32 i = 0;

		pcm_stream_text(stream, name, sizeof(name));
		if (!name[0])
			return;
		while (i < PCM_NR_COUNTERS && strcmp(pcm_counters[i].name, name))
			i++;
		if (!pcm_stream_require(stream, i < PCM_NR_COUNTERS && loaded < PCM_NR_COUNTERS,
					"it has an unknown counter, or comes from a later release"))
			return;
		pcm_stream_u64(stream, &stream->io->count[i], U64_MAX);
	}
}

static void stream_layers(struct pcm_device *dev, struct pcm_stream *stream)
{
	struct pcm_leveller *leveller = &dev->leveller;

	pcm_medium_stream(&dev->medium, stream);
	if (dev->scheme.fail_cache)
		pcm_fail_cache_stream(&dev->scheme, stream);
	if (dev->scheme.ops->stream && !stream->error)
		dev->scheme.ops->stream(&dev->scheme, stream);
	pcm_policy_stream(&dev->policy, stream);
	pcm_stream_atomic(stream, &leveller->writes, BIT_ULL(62));
	if (leveller->ops->stream && !stream->error)
		leveller->ops->stream(leveller, stream);
}

int pcm_snapshot_save(struct pcm_device *dev, struct pcm_stream *stream)
{
	stream->io = pcm_device_lock(dev);
	stream_config(&dev->env.config, stream);
	save_totals(dev, stream);
	stream_layers(dev, stream);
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
	u64 *totals = kzalloc(sizeof(io->count), GFP_KERNEL);

	pcm_print(stream->err, "the snapshot is damaged: ");
	stream->error = totals ? 0 : -ENOMEM;
	if (totals) {
		/* The check reads pages, which is no part of the disk's history. */
		memcpy(totals, io->count, sizeof(io->count));
		stream->error = pcm_device_check(dev, stream->err);
		memcpy(io->count, totals, sizeof(io->count));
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
	stream_layers(dev, stream);
	stream->io->exclusive = false;
	dev->env.config.mem_limit = stream->mem_limit;

	dev->announced_state = pcm_device_state(dev);
	if (!stream->error)
		check(dev, stream);
	return stream->error;
}
