/* SPDX-License-Identifier: GPL-2.0 */
/* The options and operations of a policy that pairs or groups pages; see grouping_state.h. */
#ifndef PCM_RETIRE_GROUPS_GROUPING_H
#define PCM_RETIRE_GROUPS_GROUPING_H

#include "core/retire/groups/grouping_state.h"

/* Entries for a policy's options. */

#define PCM_OPTION_MATCHER                                                                   \
	{                                                                                    \
		.key = "matcher", .preset = "random", .type = &pcm_type_word,                \
		.help = "How partners are found; ideal, for fast-forward only, always does", \
		.offset = offsetof(struct pcm_grouping, matcher),                            \
		.words = PCM_WORDS("random", "first-fit", "ideal"),                          \
	}

#define PCM_OPTION_TRIALS                                                                 \
	{                                                                                 \
		.key = "trials", .preset = "100", .type = &pcm_type_count,                \
		.help = "Random groups to try for a new candidate",                       \
		.offset = offsetof(struct pcm_grouping, trials), .min = 1, .max = 100000, \
	}

#define PCM_OPTION_BUFFER                                                                  \
	{                                                                                  \
		.key = "buffer", .preset = "16M", .type = &pcm_type_size,                  \
		.help = "Controller RAM for parity",                                       \
		.offset = offsetof(struct pcm_grouping, buffer_size), .max = PCM_MAX_SIZE, \
	}

/* The policy's operations (grouping*.c). */

int pcm_grouping_init(struct pcm_policy *policy, struct pcm_text *err);
void pcm_grouping_exit(struct pcm_policy *policy);
int pcm_grouping_read(struct pcm_policy *policy, struct pcm_io *io, u32 slot, u64 *data);
int pcm_grouping_write(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
		       const struct pcm_write *write);
int pcm_grouping_release(struct pcm_policy *policy, struct pcm_io *io, u32 slot);
void pcm_grouping_disturb(struct pcm_policy *policy, struct pcm_io *io, u32 page,
			  pcm_disturb_fn *change, void *context);
bool pcm_grouping_has_room(const struct pcm_policy *policy);
u32 pcm_grouping_partners(const struct pcm_policy *policy, u32 page, u32 *pages);
u32 pcm_grouping_holder(const struct pcm_policy *policy, u32 page);
int pcm_grouping_check(struct pcm_policy *policy, struct pcm_io *io, struct pcm_text *err);
void pcm_grouping_stream(struct pcm_policy *policy, struct pcm_stream *stream);
void pcm_grouping_give_up(struct pcm_policy *policy, struct pcm_io *io, u32 page);
void pcm_grouping_exercise(struct pcm_policy *policy, struct pcm_io *io, u32 page);
void pcm_grouping_storage(const struct pcm_policy *policy, struct pcm_storage *storage);

/* clang-format off */
#define PCM_GROUPING_OPS				\
	.passes_through = true,			\
	.exit = pcm_grouping_exit,		\
	.read = pcm_grouping_read,		\
	.write = pcm_grouping_write,		\
	.release = pcm_grouping_release,		\
	.disturb = pcm_grouping_disturb,		\
	.has_room = pcm_grouping_has_room,	\
	.partners = pcm_grouping_partners,	\
	.check = pcm_grouping_check,		\
	.stream = pcm_grouping_stream,		\
	.holder = pcm_grouping_holder,		\
	.give_up = pcm_grouping_give_up,		\
	.exercise = pcm_grouping_exercise,	\
	.storage = pcm_grouping_storage
/* clang-format on */

#endif
