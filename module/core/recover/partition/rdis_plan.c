// SPDX-License-Identifier: GPL-2.0
/*
 * Chooses the counters. Level 1 is the subgrid that the wrong faults span, level 2 the one
 * spanned by the right faults within that, and so on. A counter whose stuck cells rule out
 * a value moves on to the next. No counter ever rises further than it must, so this finds
 * an encoding whenever there is one.
 */
#include "core/recover/partition/rdis_plan.h"

/* From "at least 0" to "past the depth". */
#define LEVELS (RDIS_MAX_DEPTH + 2)

static u32 most_faults(const struct pcm_scheme *scheme)
{
	return min(scheme->bits, RDIS_MAX_FAULTS);
}

static u32 view_items(const struct pcm_scheme *scheme)
{
	const struct rdis *rdis = scheme->state;

	return 2 * rdis->counters + most_faults(scheme) * rdis->shape.count;
}

size_t rdis_plan_size(const struct pcm_scheme *scheme)
{
	const struct rdis *rdis = scheme->state;

	return (most_faults(scheme) + scheme->meta_bits + LEVELS * rdis->counters) * sizeof(u64) +
	       most_faults(scheme) * sizeof(u32) +
	       (2 * view_items(scheme) + rdis->counters) * sizeof(u16);
}

/* @slots holds each counter's slot plus one, or zero. */
static u16 slot_for(struct rdis_view *view, u16 *slots, u32 counter)
{
	if (!slots[counter]) {
		view->counter[view->slots] = counter;
		view->banned[view->slots] = 0;
		slots[counter] = ++view->slots;
	}
	return slots[counter] - 1;
}

static void build_view(struct rdis_plan *plan, const struct pcm_known *known, bool shifted,
		       u16 *room)
{
	/* By which of a counter's two cells is stuck, and at what. */
	static const u8 bans[2][2] = { { 0xa, 0x5 }, { 0xc, 0x3 } };
	const struct rdis *rdis = plan->scheme->state;
	u16 *slots = room + 2 * view_items(plan->scheme);
	struct rdis_view *view = &plan->view[shifted];
	u32 dimensions = rdis->shape.count, bit;

	view->slots = 0;
	view->counter = room + shifted * view_items(plan->scheme);
	view->banned = view->counter + rdis->counters;
	view->slot = view->banned + rdis->counters;
	memset(slots, 0, rdis->counters * sizeof(u16));
	for (u32 fault = 0; fault < plan->faults; fault++) {
		u16 *slot = view->slot + fault * dimensions;

		rdis_counters_of(rdis, plan->cell[fault], shifted, slot);
		for (u32 d = 0; d < dimensions; d++)
			slot[d] = slot_for(view, slots, slot[d]);
	}
	for (u32 word = 0; word < plan->scheme->meta.words; word++) {
		pcm_for_each_bit(bit, known->meta_stuck[word]) {
			u32 cell = word * 64 + bit;

			if (cell < rdis_repair_bit(rdis))
				view->banned[slot_for(view, slots, cell / 2)] |=
					bans[cell % 2][pcm_bit(known->meta_value, cell)];
		}
	}
}

bool rdis_plan_init(struct rdis_plan *plan, const struct pcm_line *line,
		    const struct pcm_known *known)
{
	const struct pcm_scheme *scheme = line->scheme;
	const struct rdis *rdis = scheme->state;
	u32 at = rdis_repair_bit(rdis), bit;
	u16 *room;

	if (known->faults > RDIS_MAX_FAULTS)
		return false;
	*plan = (struct rdis_plan){ .scheme = scheme, .wrong = pcm_scratch(line->io, rdis->plan) };
	plan->meta = plan->wrong + most_faults(scheme);
	plan->reached = plan->meta + scheme->meta_bits;
	plan->cell = (u32 *)(plan->reached + LEVELS * rdis->counters);
	room = (u16 *)(plan->cell + most_faults(scheme));

	for (u32 word = 0; word < scheme->words; word++)
		pcm_for_each_bit(bit, known->stuck[word])
			plan->cell[plan->faults++] = word * 64 + bit;
	build_view(plan, known, false, room);
	if (rdis->repair == RDIS_SHIFT)
		build_view(plan, known, true, room);
	if (rdis->repair) {
		plan->repair_stuck = pcm_field(known->meta_stuck, at, rdis->repair_bits);
		plan->repair_value = pcm_field(known->meta_value, at, rdis->repair_bits);
	}
	return true;
}

/* Returns the writes that need a counter beyond the depth. @patched reads the other way. */
static u64 raise_counters(struct rdis_plan *plan, const struct rdis_view *view, u32 patched)
{
	const struct rdis *rdis = plan->scheme->state;
	u32 dimensions = rdis->shape.count, slots = view->slots;
	u64 *below = plan->reached, any = 0;

	memset(below, 0xff, slots * sizeof(u64));
	for (u32 level = 0; level <= RDIS_MAX_DEPTH; level++, below += slots) {
		u64 *above = below + slots;

		any = 0;
		for (u32 i = 0; i < slots; i++) {
			above[i] = view->banned[i] >> level & 1 ? below[i] : 0;
			any |= above[i];
		}
		for (u32 fault = 0; fault < plan->faults; fault++) {
			const u16 *slot = view->slot + fault * dimensions;
			bool inverted = level % 2 != (plan->cell[fault] == patched);
			u64 misread = inverted ? ~plan->wrong[fault] : plan->wrong[fault];

			for (u32 d = 0; d < dimensions; d++)
				misread &= below[slot[d]];
			for (u32 d = 0; d < dimensions; d++)
				above[slot[d]] |= misread;
			any |= misread;
		}
		if (level == rdis->depth)
			break;
	}
	return any;
}

static void record_cell(struct rdis_plan *plan, u32 cell, u64 writes)
{
	if (plan->packed_meta)
		plan->packed_meta[cell / 64] |= writes << cell % 64;
	else
		plan->meta[cell] |= writes;
}

static void record(struct rdis_plan *plan, const struct rdis_view *view, u64 repair, u64 writes)
{
	const struct rdis *rdis = plan->scheme->state;
	u32 slots = view->slots, bit;

	for (u32 i = 0; i < slots; i++) {
		const u64 *reached = plan->reached + i;

		record_cell(plan, 2 * view->counter[i],
			    writes & (reached[slots] ^ reached[2 * slots] ^ reached[3 * slots]));
		record_cell(plan, 2 * view->counter[i] + 1, writes & reached[2 * slots]);
	}
	pcm_for_each_bit(bit, repair)
		record_cell(plan, rdis_repair_bit(rdis) + bit, writes);
}

/* Tries @writes with @repair in the repair field, and returns those that still fail. */
static u64 try_repair(struct rdis_plan *plan, u64 repair, u64 writes, bool want_meta)
{
	const struct rdis *rdis = plan->scheme->state;
	const struct rdis_view *view = &plan->view[rdis->repair == RDIS_SHIFT && repair];
	u64 failed;

	if (!writes || (repair & plan->repair_stuck) != plan->repair_value)
		return writes;
	failed = raise_counters(plan, view,
				rdis->repair == RDIS_POINTER && repair & 1 ? repair >> 1 :
									     PCM_NONE);
	if (want_meta)
		record(plan, view, repair, writes & ~failed);
	return writes & failed;
}

u64 rdis_solve(struct rdis_plan *plan, u64 writes, bool want_meta)
{
	const struct rdis *rdis = plan->scheme->state;

	if (want_meta && !plan->packed_meta)
		memset(plan->meta, 0, plan->scheme->meta_bits * sizeof(u64));
	writes = try_repair(plan, plan->repair_value, writes, want_meta);
	plan->repaired = writes;
	if (rdis->repair == RDIS_SHIFT)
		return try_repair(plan, 1, writes, want_meta);
	for (u32 i = 0; rdis->repair == RDIS_POINTER && writes && i < plan->faults; i++)
		writes = try_repair(plan, plan->cell[i] << 1 | 1, writes, want_meta);
	return writes;
}

bool rdis_solve_one(struct rdis_plan *plan, u64 *meta)
{
	plan->packed_meta = meta;
	return !rdis_solve(plan, 1, true);
}
