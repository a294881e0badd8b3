// SPDX-License-Identifier: GPL-2.0
#include "core/settings/config.h"

#define MAX_LINE_NS 1000000
#define MAX_CELL_FJ 10000000
/* More would be slower than count=all. */
#define MAX_WEAK_CELLS 1024
#define MAX_SPARE_SHARE (4 * PCM_ONE)
#define MAX_SPARE_PAGES (PCM_MAX_SIZE / PCM_PAGE_SIZE)

static int parse_spare(const struct pcm_param *param, const char *word, void *value,
		       struct pcm_text *err)
{
	struct pcm_spare spare = { .is_share = strchr(word, '%') };

	if (spare.is_share) {
		if (pcm_parse_fraction(word, &spare.amount))
			return pcm_param_refuse(param, "not a percentage", err);
	} else if (pcm_parse_count(word, &spare.amount)) {
		if (pcm_parse_size(word, &spare.amount) || spare.amount % PCM_PAGE_SIZE)
			return pcm_param_refuse(param, "not a whole number of pages", err);
		spare.amount /= PCM_PAGE_SIZE;
	}
	if (spare.amount > (spare.is_share ? MAX_SPARE_SHARE : MAX_SPARE_PAGES))
		return pcm_param_refuse(param, "too large", err);
	*(struct pcm_spare *)value = spare;
	return 0;
}

static void print_spare(const struct pcm_param *param, const void *value, struct pcm_text *out)
{
	const struct pcm_spare *spare = value;

	if (spare->is_share) {
		pcm_print_fraction(out, spare->amount * 100);
		pcm_print(out, "%%");
	} else {
		pcm_print_count(out, spare->amount);
	}
}

static void print_allowed_spares(const struct pcm_param *param, struct pcm_text *out)
{
	pcm_print(out, "a share of size up to 400%%, a size with a unit up to 1T, or a page count");
}

static const struct pcm_type spare_type = { parse_spare, print_spare, print_allowed_spares };

static int parse_disk_size(const struct pcm_param *param, const char *word, void *value,
			   struct pcm_text *err)
{
	struct pcm_param any_size = *param;
	u64 bytes;

	any_size.type = &pcm_type_size;
	if (pcm_type_size.parse(&any_size, word, &bytes, err))
		return -EINVAL;
	if (bytes % PCM_PAGE_SIZE)
		return pcm_param_refuse(param, "not a whole number of pages", err);
	*(u64 *)value = bytes;
	return 0;
}

static void print_disk_size(const struct pcm_param *param, const void *value, struct pcm_text *out)
{
	pcm_print_size(out, *(const u64 *)value);
}

static void print_allowed_disk_sizes(const struct pcm_param *param, struct pcm_text *out)
{
	pcm_print(out, "a multiple of 4K, up to 1T");
}

static const struct pcm_type disk_size_type = { parse_disk_size, print_disk_size,
						print_allowed_disk_sizes };

static int parse_block_size(const struct pcm_param *param, const char *word, void *value,
			    struct pcm_text *err)
{
	u64 bytes;

	if (pcm_parse_size(word, &bytes) || (bytes != 512 && bytes != 4096))
		return pcm_param_refuse(param, "not a supported sector size", err);
	*(u64 *)value = bytes;
	return 0;
}

static void print_block_size(const struct pcm_param *param, const void *value, struct pcm_text *out)
{
	pcm_print_count(out, *(const u64 *)value);
}

static void print_allowed_block_sizes(const struct pcm_param *param, struct pcm_text *out)
{
	pcm_print(out, "512, 4096");
}

static const struct pcm_type block_size_type = { parse_block_size, print_block_size,
						 print_allowed_block_sizes };

#define SETTING(name, default_value, value_type, text, ...)                               \
	{                                                                                 \
		.key = #name, .offset = offsetof(struct pcm_config, name),                \
		.preset = default_value, .type = &(value_type), .help = text, __VA_ARGS__ \
	}

const struct pcm_param pcm_settings[] = {
	SETTING(size, "64M", disk_size_type, "Capacity that the host sees", .min = PCM_PAGE_SIZE,
		.max = PCM_MAX_SIZE),
	SETTING(spare, "10%", spare_type, "Physical pages beyond it"),
	SETTING(block_size, "512", block_size_type, "Logical sector size"),
	SETTING(line, "512", pcm_type_count, "Data bits that one scheme instance protects",
		.min = 64, .max = PCM_PAGE_BITS, .power_of_2 = true),
	SETTING(endurance, "1e8", pcm_type_count, "Mean cell lifetime, in flips", .min = 1,
		.max = PCM_MAX_ENDURANCE),
	SETTING(cov, "0.25", pcm_type_fraction, "Coefficient of variation of cell lifetimes",
		.max = PCM_ONE),
	SETTING(seed, "1", pcm_type_count, "Picks the chip", .max = U64_MAX),
	SETTING(meta_wear, "on", pcm_type_word, "Whether the scheme's metadata cells wear out",
		.words = PCM_WORDS("off", "on")),
	SETTING(cell, "slc", pcm_type_word, "Kind of cell: two, three or four levels",
		.words = PCM_WORDS("slc", "3lc", "4lc")),
	SETTING(reset_wear, "1", pcm_type_count, "Lifetime that a reset spends; a set spends 1",
		.min = 1, .max = 100),
	SETTING(drift, "off", pcm_type_drift, "Resistance drift, and the code's provision for it"),
	SETTING(clock, "0", pcm_type_duration, "The time by which cells drift"),
	SETTING(scheme, "ecp:6", pcm_type_choice, "Recovery scheme, which hides stuck cells"),
	SETTING(encode, "dw", pcm_type_choice, "Write encoder, which picks the pattern to store"),
	SETTING(retire, "static", pcm_type_choice, "Policy for pages that the scheme gives up on"),
	SETTING(level, "none", pcm_type_choice, "Wear leveller"),
	SETTING(latency, "off", pcm_type_word, "Whether I/O takes its modelled time",
		.words = PCM_WORDS("off", "on")),
	SETTING(banks, "8", pcm_type_count, "Lines that are read or written at once", .min = 1,
		.max = 64, .power_of_2 = true),
	SETTING(read_ns, "50", pcm_type_count, "Time to read a line of up to 64 bytes",
		.max = MAX_LINE_NS),
	SETTING(write_ns, "1000", pcm_type_count, "Time to write one", .max = MAX_LINE_NS),
	SETTING(read_fj, "2000", pcm_type_count, "Energy to read a bit", .max = MAX_CELL_FJ),
	SETTING(set_fj, "13500", pcm_type_count, "Energy to set a cell", .max = MAX_CELL_FJ),
	SETTING(reset_fj, "19200", pcm_type_count, "Energy to reset one", .max = MAX_CELL_FJ),
	SETTING(mem_limit, "auto", pcm_type_size,
		"RAM at which writes are refused; auto is half of it, over all disks",
		.words = PCM_WORDS("auto", "none"), .min = 1 << 20, .max = 1ULL << 50),
	SETTING(page_cov, "0", pcm_type_fraction,
		"Coefficient of variation of the pages' mean lifetimes", .max = PCM_ONE),
	SETTING(defects, "keep", pcm_type_word,
		"Whether a lifetime drawn at or below zero is a dead cell, or is drawn again",
		.words = PCM_WORDS("keep", "redraw")),
	SETTING(count, "all", pcm_type_word,
		"The cells whose flips are counted; weak is faster and smaller, but can be unsure",
		.words = PCM_WORDS("all", "weak")),
	SETTING(weak_cells, "192", pcm_type_count, "The most that count=weak counts in a page",
		.min = 1, .max = MAX_WEAK_CELLS),
	{}
};

void pcm_config_init(struct pcm_config *config)
{
	memset(config, 0, sizeof(*config));
	pcm_params_preset(pcm_settings, config);
}

static int apply_word(struct pcm_config *config, const char *word, size_t len, struct pcm_text *err)
{
	char typed[PCM_WORD_SIZE], key[PCM_WORD_SIZE], *value;
	const struct pcm_param *setting;

	for (size_t i = 0; i < len; i++)
		if (word[i] < '!' || word[i] > '~')
			return pcm_refuse(err, "byte 0x%02x after '%.*s' is not printable ASCII",
					  (u8)word[i], (int)min_t(size_t, i, 40), word);
	if (len >= sizeof(key))
		return pcm_refuse(err, "%.40s...: longer than %zu characters", word,
				  sizeof(key) - 1);
	for (size_t i = 0; i < len; i++) {
		typed[i] = word[i];
		key[i] = tolower(word[i]);
	}
	typed[len] = '\0';
	key[len] = '\0';

	value = strchr(key, '=');
	if (value)
		*value++ = '\0';
	setting = pcm_param_find(pcm_settings, key);
	if (!setting) {
		pcm_print(err, "%s: unknown setting '%s'", typed, key);
		pcm_param_suggest(pcm_settings, key, err);
		return -EINVAL;
	}
	if (!pcm_param_parse(setting, value ?: "", config, err))
		return 0;
	pcm_blame(err, key, value ? typed + (value - key) : "");
	return -EINVAL;
}

int pcm_config_parse(struct pcm_config *config, const char *words, struct pcm_text *err)
{
	static const char blanks[] = " \t\r\n";

	for (;;) {
		size_t len;

		words += strspn(words, blanks);
		len = strcspn(words, blanks);
		if (!len)
			return 0;
		if (apply_word(config, words, len, err))
			return -EINVAL;
		words += len;
	}
}

void pcm_config_print(const struct pcm_config *config, struct pcm_text *out)
{
	const struct pcm_param *setting;

	pcm_for_each_param(setting, pcm_settings) {
		pcm_print(out, "%s%s=", setting == pcm_settings ? "" : " ", setting->key);
		pcm_param_print(setting, config, out);
	}
}

u32 pcm_config_line_cells(const struct pcm_config *config)
{
	if (config->cell == PCM_CELL_3LC)
		return config->line / 3 * 2 + config->line % 3;
	return config->cell == PCM_CELL_4LC ? config->line / 2 : config->line;
}

u32 pcm_config_spare_pages(const struct pcm_config *config)
{
	if (!config->spare.is_share)
		return config->spare.amount;
	return DIV_ROUND_UP(config->size / PCM_PAGE_SIZE * config->spare.amount, PCM_ONE);
}
