// SPDX-License-Identifier: GPL-2.0
/* ECP under the rotating leveller. */
#include "core/recover/pointers/ecp_table.h"
#include "core/recover/pointers/ecp_variants.h"
#include "core/recover/pointers/rotate.h"

struct ecp_rotate {
	struct pcm_rotor rotor;
	struct pcm_ecp_table table;
	size_t buffers;
};

static void store_table(const struct pcm_ecp_repair *repair)
{
	pcm_ring_store_meta(repair->context);
}

static int repair_ring(struct pcm_ring *ring, const u64 *pattern)
{
	const struct pcm_line *line = ring->line;
	const struct ecp_rotate *ecp = line->scheme->state;
	const struct pcm_ecp_repair repair = {
		.table = &ecp->table,
		.line = line,
		.store = store_table,
		.context = ring,
		.meta = ring->cells.meta,
		.pattern = pattern,
		.raw = ring->cells.pattern,
		.cells = pcm_scratch(line->io, ecp->buffers),
	};

	return pcm_ecp_repair(&repair);
}

static int write_ring(struct pcm_ring *ring, const u64 *pattern)
{
	const struct pcm_scheme *scheme = ring->line->scheme;
	const struct ecp_rotate *ecp = scheme->state;

	pcm_words_copy(ring->cells.pattern, pattern, scheme->words);
	if (pcm_ring_store(ring) && !pcm_ecp_active(&ecp->table, ring->cells.meta))
		return 0;
	return repair_ring(ring, pattern);
}

static u32 forecast_ring(struct pcm_forecast *forecast, const struct pcm_ring *ring,
			 const struct pcm_ring_image *stuck, u64 *worn)
{
	const struct ecp_rotate *ecp = ring->line->scheme->state;
	const struct pcm_ecp_table *table = &ecp->table;
	const u64 *meta = ring->cells.meta;
	u64 active = pcm_ecp_active(table, meta);

	pcm_ecp_cover(table, meta, active, pcm_ecp_all(table), stuck->meta, stuck->pattern);
	pcm_ecp_mark_replacements(table, meta, active, pcm_ecp_all(table), worn);
	pcm_ecp_forecast_exposed(forecast, stuck->pattern, pcm_ecp_has_room(table, meta));
	return forecast->rate;
}

static int ecp_rotate_read(const struct pcm_line *line, u64 *pattern)
{
	const struct ecp_rotate *ecp = line->scheme->state;
	struct pcm_ring ring;

	pcm_ring_load(&ring, &ecp->rotor, line);
	pcm_words_copy(pattern, ring.cells.pattern, line->scheme->words);
	pcm_ecp_correct(&ecp->table, ring.cells.meta, pcm_ecp_active(&ecp->table, ring.cells.meta),
			pcm_ecp_all(&ecp->table), pattern);
	return 0;
}

static int ecp_rotate_write(const struct pcm_line *line, const u64 *pattern)
{
	const struct ecp_rotate *ecp = line->scheme->state;

	return pcm_rotor_write(&ecp->rotor, line, pattern);
}

static void ecp_rotate_forecast(struct pcm_forecast *forecast)
{
	const struct ecp_rotate *ecp = forecast->line->scheme->state;

	pcm_rotor_forecast(&ecp->rotor, forecast);
}

static const struct pcm_rotor_ops ring_ops = { .write = write_ring, .forecast = forecast_ring };

static const struct pcm_scheme_ops ecp_rotate_ops = {
	.read = ecp_rotate_read,
	.write = ecp_rotate_write,
	.forecast = ecp_rotate_forecast,
};

int pcm_ecp_rotate_init(struct pcm_scheme *scheme, u32 entries, u64 chance)
{
	struct ecp_rotate *ecp = pcm_env_alloc(scheme->env, sizeof(*ecp));

	if (!ecp)
		return -ENOMEM;
	scheme->ops = &ecp_rotate_ops;
	scheme->state = ecp;
	scheme->meta_bits = pcm_ecp_table_init(&ecp->table, entries, scheme->bits);
	scheme->blank_reads_plain = true;

	ecp->buffers = pcm_scratch_reserve(scheme->env, scheme->words * sizeof(u64));
	ecp->rotor = (struct pcm_rotor){ .ops = &ring_ops, .chance = chance, .tolerance = entries };
	pcm_rotor_init(&ecp->rotor, scheme);
	return 0;
}
