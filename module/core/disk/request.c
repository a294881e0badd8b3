// SPDX-License-Identifier: GPL-2.0
/*
 * The host's requests: split into pages, each handled under its lane.
 *
 * A request's buffer is its caller's, who may change it at any moment. The layers are therefore
 * given a private copy, unless they promise to go through the buffer just once.
 */
#include "core/common/timing.h"
#include "core/disk/device.h"
#include "core/disk/recorder.h"

/* The part of a request that lies in one page. */
struct piece {
	enum pcm_operation operation;
	u32 page;
	u32 start, len;
	char *buf;
	u64 busy_ns;
	bool stored; /* it wrote to the page's slot */
};

static bool is_whole_page(const struct piece *piece)
{
	return piece->len == PCM_PAGE_SIZE;
}

static bool has_page_of_words(const struct piece *piece)
{
	return is_whole_page(piece) && piece->buf &&
	       IS_ALIGNED((unsigned long)piece->buf, sizeof(u64));
}

static int read_piece(struct pcm_device *dev, struct pcm_io *io, const struct piece *piece)
{
	bool direct = has_page_of_words(piece) && pcm_logical_is_plain(&dev->leveller, piece->page);
	char *page = direct ? piece->buf : pcm_scratch(io, dev->merge_buffer);

	if (pcm_logical_read(&dev->leveller, io, piece->page, (u64 *)page)) {
		pcm_count(io, PCM_READ_ERRORS, 1);
		return -EIO;
	}
	if (!direct)
		memcpy(piece->buf, page + piece->start, piece->len);
	pcm_count(io, PCM_BYTES_READ, piece->len);
	return 0;
}

static int merge(struct pcm_device *dev, struct pcm_io *io, const struct piece *piece, char *page)
{
	if (!is_whole_page(piece) && pcm_logical_read(&dev->leveller, io, piece->page, (u64 *)page))
		return -EIO;
	if (piece->buf)
		memcpy(page + piece->start, piece->buf, piece->len);
	else
		memset(page + piece->start, 0, piece->len);
	return 0;
}

/* A piece that runs again, with the disk exclusive, was recorded the first time. */
static bool is_recorded(const struct pcm_device *dev, const struct pcm_io *io)
{
	return unlikely(dev->recorder) && !io->exclusive;
}

static noinline int store_copy(struct pcm_device *dev, struct pcm_io *io, const struct piece *piece)
{
	char *page = pcm_scratch(io, dev->merge_buffer);
	struct pcm_write write = { (u64 *)page, piece->start, piece->start + piece->len };

	if (merge(dev, io, piece, page))
		return -EIO;
	if (is_recorded(dev, io))
		pcm_record_write(dev->recorder, io, piece->page, &write,
				 piece->operation == PCM_OP_DISCARD);
	return pcm_logical_write(&dev->leveller, io, piece->page, &write);
}

static __always_inline int store_piece(struct pcm_device *dev, struct pcm_io *io,
				       struct piece *piece)
{
	/* A write that runs again, with the disk exclusive, was admitted the first time. */
	int ret = io->exclusive ? 0 : pcm_io_admit(io);

	if (!ret && dev->policy.takes_buffers && has_page_of_words(piece) && !dev->recorder)
		ret = pcm_slot_write_buffer(&dev->policy, io,
					    pcm_slot_of(&dev->leveller, piece->page),
					    (u64 *)piece->buf, pcm_scratch(io, dev->merge_buffer));
	else if (!ret)
		ret = store_copy(dev, io, piece);
	if (ret && ret != -EAGAIN)
		pcm_count(io, PCM_WRITE_ERRORS, 1);
	piece->stored = !ret;
	return ret == -ENOSPC ? -EIO : ret;
}

static noinline int discard_piece(struct pcm_device *dev, struct pcm_io *io, struct piece *piece)
{
	if (!pcm_logical_has_data(&dev->leveller, piece->page))
		return 0;
	if (!is_whole_page(piece))
		return store_piece(dev, io, piece);
	if (is_recorded(dev, io))
		pcm_record_discard(dev->recorder, io, piece->page);
	return pcm_logical_discard(&dev->leveller, io, piece->page);
}

static __always_inline int change_piece(struct pcm_device *dev, struct pcm_io *io,
					struct piece *piece)
{
	bool discard = piece->operation == PCM_OP_DISCARD;
	int ret;

	ret = discard ? discard_piece(dev, io, piece) : store_piece(dev, io, piece);
	if (!ret)
		pcm_count(io, discard ? PCM_BYTES_DISCARDED : PCM_BYTES_WRITTEN, piece->len);
	if (unlikely(READ_ONCE(dev->policy.degraded)))
		pcm_device_announce_state(dev);
	return ret;
}

static __always_inline int run_piece(struct pcm_device *dev, struct pcm_io *io, struct piece *piece)
{
	const struct pcm_meter meter = pcm_meter_start(io);
	int ret = piece->operation == PCM_OP_READ ? read_piece(dev, io, piece) :
						    change_piece(dev, io, piece);

	piece->busy_ns += pcm_meter_stop(io, &meter);
	return ret;
}

static noinline int run_exclusive(struct pcm_device *dev, struct piece *piece)
{
	int ret = run_piece(dev, pcm_device_lock(dev), piece);

	pcm_device_unlock(dev);
	return ret;
}

/* The write that makes a step due waits for it. */
static noinline void level_step(struct pcm_device *dev, struct piece *piece)
{
	struct pcm_io *io = pcm_device_lock(dev);
	const struct pcm_meter meter = pcm_meter_start(io);

	pcm_leveller_step(&dev->leveller, io);
	piece->busy_ns += pcm_meter_stop(io, &meter);
	pcm_device_unlock(dev);
}

/* Hashed, so that streams with a regular stride do not queue behind each other. */
static struct pcm_lane *lane_of(struct pcm_device *dev, u32 page)
{
	return &dev->lanes[(page * 0x9e3779b1U) >> (32 - ilog2(PCM_LANES))];
}

static int submit_piece(struct pcm_device *dev, struct piece *piece)
{
	struct pcm_lane *lane = lane_of(dev, piece->page);
	int ret;

	mutex_lock(&lane->lock);
	ret = run_piece(dev, &lane->io, piece);
	mutex_unlock(&lane->lock);

	if (unlikely(ret == -EAGAIN))
		ret = run_exclusive(dev, piece);
	if (piece->stored && pcm_leveller_step_due(&dev->leveller))
		level_step(dev, piece);
	return ret;
}

__hot int pcm_device_submit(struct pcm_device *dev, enum pcm_operation operation, u64 offset,
			    u64 len, void *buf, u64 *busy_ns)
{
	if (offset > dev->env.config.size || len > dev->env.config.size - offset)
		return -ERANGE;

	while (len) {
		struct piece piece = {
			.operation = operation,
			.page = offset / PCM_PAGE_SIZE,
			.start = offset % PCM_PAGE_SIZE,
			.len = min_t(u64, len, PCM_PAGE_SIZE - offset % PCM_PAGE_SIZE),
			.buf = buf,
		};
		int ret = submit_piece(dev, &piece);

		*busy_ns += piece.busy_ns;
		if (ret)
			return ret;
		offset += piece.len;
		len -= piece.len;
		if (buf)
			buf += piece.len;
		if (len)
			cond_resched();
	}
	return 0;
}

static int submit(struct pcm_device *dev, enum pcm_operation operation, u64 offset, u64 len,
		  void *buf)
{
	u64 busy_ns = 0;

	return pcm_device_submit(dev, operation, offset, len, buf, &busy_ns);
}

int pcm_device_read(struct pcm_device *dev, u64 offset, u64 len, void *buf)
{
	return submit(dev, PCM_OP_READ, offset, len, buf);
}

int pcm_device_write(struct pcm_device *dev, u64 offset, u64 len, const void *buf)
{
	return submit(dev, PCM_OP_WRITE, offset, len, (char *)buf);
}

int pcm_device_write_zeroes(struct pcm_device *dev, u64 offset, u64 len)
{
	return submit(dev, PCM_OP_WRITE_ZEROES, offset, len, NULL);
}

int pcm_device_discard(struct pcm_device *dev, u64 offset, u64 len)
{
	return submit(dev, PCM_OP_DISCARD, offset, len, NULL);
}
