/* SPDX-License-Identifier: GPL-2.0 */
/* A disk's settings: one vocabulary of key=value words. */
#ifndef PCM_SETTINGS_CONFIG_H
#define PCM_SETTINGS_CONFIG_H

#include "core/settings/choice.h"
#include "core/settings/drift.h"

#define PCM_MAX_SIZE (1ULL << 40)
#define PCM_MAX_ENDURANCE 1000000000000ULL
#define PCM_MEM_LIMIT_AUTO PCM_KEYWORD(0)
#define PCM_MEM_LIMIT_NONE PCM_KEYWORD(1)

/* Room for the text of any configuration. */
#define PCM_CONFIG_SIZE 2048

enum pcm_cell_kind {
	PCM_CELL_SLC,
	PCM_CELL_3LC,
	PCM_CELL_4LC
};

enum pcm_counting {
	PCM_COUNT_ALL,
	PCM_COUNT_WEAK
};

struct pcm_spare {
	u64 amount; /* pages, or billionths of the size */
	bool is_share;
};

struct pcm_config {
	u64 size;
	struct pcm_spare spare;
	u64 block_size;
	u64 line;
	u64 endurance;
	u64 cov, page_cov; /* in billionths */
	u64 seed;
	u64 meta_wear;
	u64 defects; /* 1 to draw again the lifetimes at or below zero */
	u64 cell;
	u64 reset_wear;
	struct pcm_drift drift;
	u64 clock; /* seconds; it may be advanced at any time, so use READ_ONCE() */
	struct pcm_choice scheme, encode, retire, level;
	u64 latency, banks, read_ns, write_ns;
	u64 read_fj, set_fj, reset_fj;
	u64 mem_limit;
	u64 count, weak_cells; /* see cells/weak/weak.h */
	bool simulated; /* not a setting: allows bounds that no device could build */
	u64 stands_for; /* not a setting: the size of the chip that this is a sample of, or 0 */
};

extern const struct pcm_param pcm_settings[];

void pcm_config_init(struct pcm_config *config);

/*
 * Applies words separated by white space, in any letter case; a later word overrides an
 * earlier one. Choices, and settings that must suit each other, are judged at creation.
 */
int pcm_config_parse(struct pcm_config *config, const char *words, struct pcm_text *err);

/* Prints words that recreate @config. */
void pcm_config_print(const struct pcm_config *config, struct pcm_text *out);

static inline u32 pcm_config_levels(const struct pcm_config *config)
{
	return 2 + config->cell;
}

/* The cells that hold one line's data. */
u32 pcm_config_line_cells(const struct pcm_config *config);

u32 pcm_config_spare_pages(const struct pcm_config *config);

#endif
