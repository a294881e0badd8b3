// SPDX-License-Identifier: GPL-2.0
#include "core/base/random.h"
#include "core/common/env.h"

struct pcm_block {
	struct pcm_block *next;
	const struct pcm_choice *owner;
	size_t size;
	char data[] ____cacheline_aligned;
};

/* Taken by all disks together. */
static atomic_long_t total_used;

static void account(struct pcm_env *env, long bytes)
{
	atomic_long_add(bytes, &env->memory_used);
	atomic_long_add(bytes, &total_used);
}

bool pcm_env_has_room(const struct pcm_env *env, size_t more)
{
	u64 limit = READ_ONCE(env->config.mem_limit);

	if (limit == PCM_MEM_LIMIT_AUTO)
		return atomic_long_read(&total_used) + more <= pcm_half_of_ram();
	return atomic_long_read(&env->memory_used) + more <= limit;
}

void *pcm_env_alloc(struct pcm_env *env, size_t size)
{
	struct pcm_block *block;

	size += sizeof(*block);
	size = size <= PCM_PAGE_SIZE ? BIT(order_base_2(size)) : ALIGN(size, PCM_PAGE_SIZE);
	if (!pcm_env_has_room(env, size))
		return NULL;
	block = kvzalloc(size, GFP_KERNEL | __GFP_NOWARN);
	if (!block)
		return NULL;
	account(env, size);
	block->owner = env->allocating_for;
	block->size = size;
	block->next = env->blocks;
	env->blocks = block;
	return block->data;
}

void pcm_env_release(struct pcm_env *env)
{
	while (env->blocks) {
		struct pcm_block *block = env->blocks;

		env->blocks = block->next;
		account(env, -block->size);
		kvfree(block);
	}
	WARN_ON_ONCE(atomic_long_read(&env->memory_used));
}

u64 pcm_env_fingerprint(const struct pcm_env *env, const struct pcm_choice *choice)
{
	u64 hash = 0;

	for (const struct pcm_block *block = env->blocks; block; block = block->next) {
		const u64 *word = (const u64 *)block->data;

		for (; block->owner == choice && (void *)word < (void *)block + block->size; word++)
			hash = pcm_random_fork(hash, *word);
		cond_resched();
	}
	return hash;
}

size_t pcm_scratch_reserve(struct pcm_env *env, size_t size)
{
	size_t handle = env->scratch_size;

	env->scratch_size += ALIGN(size, 64);
	return handle;
}

__hot __flatten int pcm_io_admit(struct pcm_io *io)
{
	if (!pcm_env_has_room(io->env, (PCM_IO_RESERVE - io->reserved) * PCM_PAGE_SIZE))
		return -ENOMEM;
	while (io->reserved < PCM_IO_RESERVE) {
		void *block = kzalloc(PCM_PAGE_SIZE, GFP_NOIO | __GFP_NOWARN);

		if (!block)
			return -ENOMEM;
		account(io->env, PCM_PAGE_SIZE);
		io->reserve[io->reserved++] = block;
	}
	return 0;
}

void pcm_io_release(struct pcm_io *io)
{
	while (io->reserved)
		pcm_free(io->env, io->reserve[--io->reserved], PCM_PAGE_SIZE);
}

void *pcm_io_alloc(struct pcm_io *io, size_t size)
{
	size = kmalloc_size_roundup(size);
	if (size == PCM_PAGE_SIZE && io->reserved)
		return io->reserve[--io->reserved];
	account(io->env, size);
	return kzalloc(size, GFP_NOIO | __GFP_NOFAIL);
}

void pcm_free(struct pcm_env *env, void *block, size_t size)
{
	if (!block)
		return;
	account(env, -kmalloc_size_roundup(size));
	kfree(block);
}

void *pcm_io_grow(struct pcm_io *io, void *block, size_t old_size, size_t size)
{
	void *larger;

	if (block && kmalloc_size_roundup(old_size) == kmalloc_size_roundup(size))
		return block;
	larger = pcm_io_alloc(io, size);
	if (block)
		memcpy(larger, block, old_size);
	pcm_free(io->env, block, old_size);
	return larger;
}
