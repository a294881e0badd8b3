// SPDX-License-Identifier: GPL-2.0
/*
 * Event streams. Each reader has a bounded queue of its own, so I/O never waits for one.
 * Every event either is queued or is counted by a PCM_EVENT_LOST record in its place.
 *
 * Locking: a disk's list of readers is walked under RCU and changed under readers_lock,
 * which is global because a reader may outlive its disk. reader->lock guards the queue.
 * reader->read_lock is held from a look at the oldest record until its removal, across a copy
 * that may fault. The I/O path never takes it.
 */
#include <linux/anon_inodes.h>
#include <linux/poll.h>
#include <linux/rculist.h>

#include "driver/badblocks.h"
#include "driver/ioctl/control.h"
#include "driver/ioctl/events.h"
#include "driver/trace.h"

/* Room for a PCM_EVENT_LOST record and the event after it. */
#define MIN_QUEUE_LENGTH 2
#define MIN_RECORD_SIZE offsetofend(struct pcm_event_record, event.cause)

struct reader {
	struct list_head node;
	struct rcu_head rcu;
	wait_queue_head_t wait;
	u32 record_size;
	u32 length; /* a power of 2 */
	bool wants_corrected; /* and so its queue holds struct pcm_long_record */
	bool hung_up; /* set under readers_lock, as it leaves the list */
	struct mutex read_lock;

	spinlock_t lock; /* guards the rest */
	u32 head, tail; /* free-running */
	u64 sequence; /* of the next event */
	u64 lost; /* the latest events, which no record accounts for yet */
	char queue[] __aligned(8);
};

static DEFINE_MUTEX(readers_lock);

static size_t entry_size(bool wants_corrected)
{
	return wants_corrected ? sizeof(struct pcm_long_record) : sizeof(struct pcm_event_record);
}

static void *entry_at(struct reader *reader, u32 position)
{
	return reader->queue +
	       (position & (reader->length - 1)) * entry_size(reader->wants_corrected);
}

static void append(struct reader *reader, u64 sequence, const struct pcm_event *event,
		   const struct pcm_corrected *error)
{
	struct pcm_long_record record = { { sequence, ktime_get_ns(), *event } };

	if (error)
		record.corrected = *error;
	memcpy(entry_at(reader, reader->head++), &record, entry_size(reader->wants_corrected));
}

static void append_loss(struct reader *reader)
{
	struct pcm_event event = pcm_event(PCM_EVENT_LOST);

	event.value = min_t(u64, reader->lost, PCM_NONE - 1);
	append(reader, reader->sequence - reader->lost, &event, NULL);
	reader->lost -= event.value;
}

static bool push(struct reader *reader, const struct pcm_event *event,
		 const struct pcm_corrected *error)
{
	bool queued;
	u32 room;

	spin_lock(&reader->lock);
	room = reader->length - (reader->head - reader->tail);
	for (; reader->lost && room >= MIN_QUEUE_LENGTH; room--)
		append_loss(reader);
	queued = room && !reader->lost;
	if (queued)
		append(reader, reader->sequence, event, error);
	else
		reader->lost++;
	reader->sequence++;
	spin_unlock(&reader->lock);

	if (wq_has_sleeper(&reader->wait))
		wake_up_interruptible_poll(&reader->wait, EPOLLIN | EPOLLRDNORM);
	return queued;
}

static bool peek(struct reader *reader, struct pcm_long_record *record)
{
	bool found;

	spin_lock(&reader->lock);
	if (reader->head == reader->tail && reader->lost)
		append_loss(reader);
	found = reader->head != reader->tail;
	if (found)
		memcpy(record, entry_at(reader, reader->tail), entry_size(reader->wants_corrected));
	spin_unlock(&reader->lock);
	return found;
}

static void consume(struct reader *reader)
{
	lockdep_assert_held(&reader->read_lock);
	spin_lock(&reader->lock);
	reader->tail++;
	spin_unlock(&reader->lock);
}

static void broadcast(struct pcm_disk *disk, const struct pcm_event *event,
		      const struct pcm_corrected *error)
{
	struct reader *reader;

	rcu_read_lock();
	list_for_each_entry_rcu(reader, &disk->readers, node)
		if ((!error || reader->wants_corrected) && !push(reader, event, error))
			atomic_long_inc(&disk->events_dropped);
	rcu_read_unlock();
}

void pcm_events_notify(void *context, const struct pcm_event *event)
{
	struct pcm_disk *disk = context;

	pcm_trace_event(disk->number, event);
	if (event->type == PCM_EVENT_STATE)
		pcm_uevents_queue(&disk->uevents, event->value);
	if (event->type == PCM_EVENT_RETIRE)
		pcm_badblocks_add(disk, event->page);
	if (event->type == PCM_EVENT_UNSURE)
		pcm_disk_warn_unsure(disk);
	broadcast(disk, event, NULL);
}

static bool is_listening(void *context)
{
	struct pcm_disk *disk = context;
	bool wanted = trace_pcm_corrected_enabled();
	struct reader *reader;

	if (list_empty(&disk->readers))
		return wanted;
	rcu_read_lock();
	list_for_each_entry_rcu(reader, &disk->readers, node)
		wanted |= reader->wants_corrected;
	rcu_read_unlock();
	return wanted;
}

static void hear_corrected(void *context, const struct pcm_corrected *error)
{
	struct pcm_event event = pcm_event(PCM_EVENT_CORRECTED);
	struct pcm_disk *disk = context;

	event.page = error->page;
	trace_pcm_corrected(disk->number, error);
	broadcast(disk, &event, error);
}

void pcm_events_listen(struct pcm_disk *disk)
{
	disk->dev->listener = (struct pcm_listener){ is_listening, hear_corrected,
						     .context = disk };
}

static __poll_t readiness(struct reader *reader)
{
	__poll_t mask = 0;

	spin_lock(&reader->lock);
	if (reader->head != reader->tail || reader->lost)
		mask |= EPOLLIN | EPOLLRDNORM;
	if (reader->hung_up)
		mask |= EPOLLHUP;
	spin_unlock(&reader->lock);
	return mask;
}

/* A record leaves the queue only once the caller has all of it. */
static ssize_t drain(struct reader *reader, char __user *buf, size_t size)
{
	struct pcm_long_record record = {};
	ssize_t done = 0;
	int ret = 0;

	if (mutex_lock_interruptible(&reader->read_lock))
		return -ERESTARTSYS;
	while (size - done >= reader->record_size && peek(reader, &record)) {
		ret = pcm_put_record(buf + done, reader->record_size, &record, sizeof(record));
		if (ret)
			break;
		consume(reader);
		done += reader->record_size;
		cond_resched();
	}
	mutex_unlock(&reader->read_lock);
	return done ?: ret;
}

static ssize_t events_read(struct file *file, char __user *buf, size_t size, loff_t *pos)
{
	struct reader *reader = file->private_data;

	if (size < reader->record_size)
		return -EINVAL;
	for (;;) {
		/* Sampled first, so that the last events are not mistaken for the end. */
		bool ended = readiness(reader) & EPOLLHUP;
		ssize_t done = drain(reader, buf, size);

		if (done || ended)
			return done;
		if (file->f_flags & O_NONBLOCK)
			return -EAGAIN;
		if (wait_event_interruptible(reader->wait, readiness(reader)))
			return -ERESTARTSYS;
	}
}

static __poll_t events_poll(struct file *file, poll_table *table)
{
	struct reader *reader = file->private_data;

	poll_wait(file, &reader->wait, table);
	return readiness(reader);
}

static void detach(struct reader *reader)
{
	lockdep_assert_held(&readers_lock);
	if (reader->hung_up)
		return;
	list_del_rcu(&reader->node);
	spin_lock(&reader->lock);
	reader->hung_up = true;
	spin_unlock(&reader->lock);
	wake_up_interruptible_all(&reader->wait);
}

static void free_reader(struct reader *reader)
{
	mutex_lock(&readers_lock);
	detach(reader);
	mutex_unlock(&readers_lock);
	kvfree_rcu(reader, rcu);
}

static int events_release(struct inode *inode, struct file *file)
{
	free_reader(file->private_data);
	return 0;
}

static const struct file_operations events_ops = {
	.owner = THIS_MODULE,
	.read = events_read,
	.poll = events_poll,
	.release = events_release,
};

void pcm_events_hang_up(struct pcm_disk *disk)
{
	struct reader *reader, *next;

	mutex_lock(&readers_lock);
	list_for_each_entry_safe(reader, next, &disk->readers, node)
		detach(reader);
	mutex_unlock(&readers_lock);
}

int pcm_ioctl_events(const struct pcm_call *call)
{
	const struct pcm_events_request *request = call->request;
	u32 length = request->queue_length ?: PCM_DEFAULT_QUEUE_LENGTH;
	bool wants_corrected = request->want & PCM_EVENTS_CORRECTED;
	struct reader *reader;
	int fd;

	if (length < MIN_QUEUE_LENGTH || length > PCM_MAX_QUEUE_LENGTH)
		return pcm_refuse(call->err, "a queue of %u events; allowed: %u to %u", length,
				  MIN_QUEUE_LENGTH, PCM_MAX_QUEUE_LENGTH);
	if (request->record_size < MIN_RECORD_SIZE || request->record_size > PCM_MAX_RECORD_SIZE)
		return pcm_refuse(call->err, "records of %u bytes; allowed: %zu to %u",
				  request->record_size, MIN_RECORD_SIZE, PCM_MAX_RECORD_SIZE);
	if (request->want & ~PCM_EVENTS_CORRECTED || request->reserved)
		return pcm_refuse(call->err,
				  "unknown bits in want, or the reserved field is not 0");

	length = roundup_pow_of_two(length);
	reader = kvzalloc(struct_size(reader, queue, length * entry_size(wants_corrected)),
			  GFP_KERNEL_ACCOUNT);
	if (!reader)
		return -ENOMEM;
	reader->length = length;
	reader->wants_corrected = wants_corrected;
	reader->record_size = request->record_size;
	mutex_init(&reader->read_lock);
	spin_lock_init(&reader->lock);
	init_waitqueue_head(&reader->wait);

	mutex_lock(&readers_lock);
	list_add_tail_rcu(&reader->node, &call->disk->readers);
	mutex_unlock(&readers_lock);

	fd = anon_inode_getfd("[pcm-events]", &events_ops, reader, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		free_reader(reader);
	return fd;
}
