// SPDX-License-Identifier: GPL-2.0
/*
 * A test module that loads only if the core's BCH code agrees with the kernel's lib/bch.
 *
 * Both use the same fields. lib/bch starts with the highest power of x and the core with
 * the lowest, so each sees the other's bytes in reverse.
 */
#include <linux/bch.h>

#include "core/base/random.h"
#include "core/recover/codes/bch_code.h"

static unsigned int bytes = 64, t = 6, words_checked;
module_param(bytes, uint, 0);
module_param(t, uint, 0);
module_param(words_checked, uint, 0444);

struct trial {
	struct pcm_env env;
	struct pcm_bch_code ours;
	struct bch_control *theirs;
	u64 random;
	u64 message[PCM_PAGE_WORDS], parity[PCM_BCH_MAX_WORDS], remainder[PCM_BCH_MAX_WORDS];
	u8 data[PCM_PAGE_SIZE], ecc[PCM_BCH_MAX_WORDS * 8];
	unsigned int found[PCM_BCH_MAX_T];
	u16 *work;
};

/* What lib/bch calls one of our positions: a bit of the data, and then of the ECC. */
static u32 their_position(const struct trial *trial, u32 position)
{
	return (bytes * 8 + trial->ours.parity_bits - 1 - position) ^ 7;
}

static bool parities_agree(struct trial *trial)
{
	for (u32 i = 0; i < bytes; i++) {
		trial->data[bytes - 1 - i] = pcm_random(&trial->random);
		pcm_field_assign(trial->message, 8 * i, 8, trial->data[bytes - 1 - i]);
	}
	memset(trial->ecc, 0, sizeof(trial->ecc));
	bch_encode(trial->theirs, trial->data, bytes, trial->ecc);
	pcm_bch_parity(&trial->ours, trial->message, pcm_words(bytes * 8), trial->parity);

	for (u32 i = 0; i < trial->ours.parity_bits; i++) {
		u32 at = their_position(trial, i) - bytes * 8;

		if (pcm_bit(trial->parity, i) != (trial->ecc[at / 8] >> at % 8 & 1))
			return false;
	}
	return true;
}

static void flip_both(struct trial *trial)
{
	u32 parity_bits = trial->ours.parity_bits;
	u32 position = pcm_random_below(&trial->random, parity_bits + bytes * 8);
	u32 at = their_position(trial, position);

	if (position < parity_bits) {
		pcm_bit_flip(trial->parity, position);
		trial->ecc[at / 8 - bytes] ^= 1 << at % 8;
	} else {
		pcm_bit_flip(trial->message, position - parity_bits);
		trial->data[at / 8] ^= 1 << at % 8;
	}
}

static bool decoders_agree(struct trial *trial, u32 flips)
{
	int ours, theirs, shared = 0;

	for (u32 i = 0; i < flips; i++)
		flip_both(trial);
	pcm_bch_parity(&trial->ours, trial->message, pcm_words(bytes * 8), trial->remainder);
	for (u32 i = 0; i < trial->ours.parity_words; i++)
		trial->remainder[i] ^= trial->parity[i];
	ours = pcm_bch_locate(&trial->ours, trial->remainder, trial->work);
	theirs = bch_decode(trial->theirs, trial->data, bytes, trial->ecc, NULL, NULL,
			    trial->found);

	if (ours < 0)
		return flips > t && theirs < 0;
	for (int i = 0; i < ours; i++)
		for (int j = 0; j < theirs; j++)
			shared += their_position(trial, trial->work[i]) == trial->found[j];
	return ours == theirs && shared == ours;
}

static int compare(struct trial *trial)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	int ret;

	ret = pcm_bch_code_init(&trial->ours, &trial->env, bytes * 8, t, &err);
	if (ret)
		return ret;
	trial->work = pcm_env_alloc(&trial->env, pcm_bch_work_size(&trial->ours));
	trial->theirs = bch_init(trial->ours.gf.bits, t, 0, false);
	if (!trial->work || !trial->theirs)
		return -ENOMEM;
	if (trial->theirs->ecc_bits != trial->ours.parity_bits)
		return -EDOM;
	for (words_checked = 0; words_checked < 200; words_checked++) {
		if (!parities_agree(trial))
			return -EILSEQ;
		if (!decoders_agree(trial, words_checked % (t + 3)))
			return -EBADMSG;
		cond_resched();
	}
	return 0;
}

static int __init compare_init(void)
{
	struct trial *trial;
	int ret;

	if (!bytes || bytes > PCM_PAGE_SIZE || !t || t > PCM_BCH_MAX_T)
		return -EINVAL;
	trial = kvzalloc(sizeof(*trial), GFP_KERNEL);
	if (!trial)
		return -ENOMEM;
	trial->env.config.mem_limit = PCM_MEM_LIMIT_NONE;
	ret = compare(trial);
	bch_free(trial->theirs);
	pcm_env_release(&trial->env);
	kvfree(trial);
	return ret;
}

static void __exit compare_exit(void)
{
}

module_init(compare_init);
module_exit(compare_exit);
MODULE_DESCRIPTION("Compares pcmemu's BCH code with lib/bch");
MODULE_LICENSE("GPL");
