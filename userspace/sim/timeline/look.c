// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "sim/timeline/ledger.h"
#include "sim/timeline/look.h"

/*
 * Parts of a cell's mean life. While a page's writes keep changing it is looked at after every
 * fine step or, if it has long to live, every long step. A grouped page's faults come so thick
 * that they are taken in the finest.
 */
#define LONG_STEPS 8
#define FINE_STEPS 64
#define FINEST_STEPS 1024
/* Parts of a page's own life, for pages that die young. */
#define FINE_STEPS_OF_PAGE 32
/* Faults to list ahead: on all pages together, but on each at the least. */
#define MOST_SIGHTINGS (1U << 23)
#define FEWEST_SIGHTINGS 16U

struct workspace *workspace_new(struct timeline *t)
{
	struct workspace *workspace = calloc(1, sizeof(*workspace));

	if (!workspace)
		return NULL;
	workspace->io.env = &t->model->env;
	workspace->io.scratch = kzalloc(t->model->env.scratch_size, GFP_KERNEL);
	if (!pcm_ageing_init_for_jumps(&workspace->ageing, &t->model->policy) &&
	    workspace->io.scratch)
		return workspace;
	workspace_free(t, workspace);
	return NULL;
}

void workspace_free(struct timeline *t, struct workspace *workspace)
{
	if (!workspace)
		return;
	pcm_ageing_exit(&workspace->ageing);
	pcm_io_release(&workspace->io);
	kfree(workspace->io.scratch);
	free(workspace);
}

static double step_of(const struct timeline *t, u32 steps)
{
	return (double)t->model->env.config.endurance / steps;
}

/* The page's debts and its next @dose, as a use. Sets *@dose_each to the dose of one write. */
static const struct pcm_page_use *use_of(const struct timeline *t, struct workspace *workspace,
					 struct place *place, double dose, double *dose_each)
{
	double rate = ledger_dose_rate(t, place);

	if (place->role == ROLE_FREE && ledger_is_all_spread(t, place)) {
		place->assumed = SOURCE_SPREAD;
		*dose_each = t->spread.dose;
		return &t->spread.use.use;
	}
	dose = ledger_mix(t, place, rate ? dose / rate : 0, &workspace->mix, &place->assumed);
	*dose_each = dose ? dose / workspace->mix.writes : 0;
	return mix_use(&workspace->mix, &t->model->scheme,
		       place->role == ROLE_FREE ? &t->curve : NULL, &workspace->use);
}

/* Enough of what is to come to stand for it, and too little to outweigh what has been. */
static double little_dose(const struct place *place)
{
	return fmax(place->slack, 1);
}

int look_ahead(const struct timeline *t, struct workspace *workspace, u32 page)
{
	struct place *place = &t->places[page];
	double dose_each, life, left;
	const struct pcm_page_use *use = use_of(t, workspace, place, little_dose(place),
						&dose_each);
	struct pcm_jump jump = { .writes = dose_each ? PCM_MAX_AGE : 0 };
	struct watch_lister lister = { .ff = &workspace->ageing.ff, .wear_each = dose_each };

	if (pcm_io_admit(&workspace->io))
		return -ENOMEM;
	workspace->ageing.ff.is_trial = true;
	if (t->watches) {
		lister.watch = &t->watches[page];
		lister.most = max(MOST_SIGHTINGS / t->place_count, FEWEST_SIGHTINGS);
		watch_free(lister.watch);
		watch_start_listing(&lister);
	}
	pcm_fast_forward_jump(&workspace->ageing.ff, &workspace->io, page, use, &jump);
	pcm_medium_forget_page(&t->model->medium, page);

	life = jump.given_up ? jump.taken * dose_each : INFINITY;
	left = life - place->dose;
	place->life_dose = life;
	place->failure_dose = INFINITY;
	if (workspace->ageing.ff.loss_chance && jump.first_failure != PCM_NEVER)
		place->failure_dose = jump.first_failure * dose_each;
	place->slack = dose_each ? fmin(life / FINE_STEPS_OF_PAGE, step_of(t, FINE_STEPS)) : 0;
	place->dying = jump.given_up &&
		       (place->assumed != SOURCE_SEVERAL || left <= 2 * place->slack);
	place->due_dose = life;
	if (!place->dying && place->assumed == SOURCE_SEVERAL)
		place->due_dose = place->dose + fmin(left / 2, step_of(t, LONG_STEPS));
	/* One that fails before its first write is done is due at once. */
	place->unseen = place->dying && left <= 0;
	return 0;
}

static bool jump_on_chip(struct timeline *t, u32 page, const struct pcm_page_use *use,
			 struct pcm_jump *jump)
{
	t->error = t->error ?: t->chip->jump(t->chip, page, use, jump);
	return !t->error;
}

/* The faults that it finds are due to be reported at once. */
static bool step_on_chip(struct timeline *t, u32 page, const struct pcm_page_use *use,
			 struct pcm_jump *jump)
{
	struct watch_lister lister = { .wear = t->places[page].dose, .most = U32_MAX };

	if (!t->watches)
		return jump_on_chip(t, page, use, jump);
	lister.watch = &t->watches[page];
	lister.ff = &local_chip_of(t->chip)->ageing.ff;
	watch_start_listing(&lister);
	jump_on_chip(t, page, use, jump);
	watch_stop_listing(&lister);
	return !t->error;
}

static double least_step(const struct timeline *t, const struct place *place)
{
	if (place->role != ROLE_FREE)
		return step_of(t, FINEST_STEPS);
	if (t->model->scheme.remap && !t->chip->health)
		return place->dose / PCM_TURNS_PER_AGE;
	/* Each look at a live disk's page holds up its I/O, and has its data rewritten. */
	return t->chip->health ? step_of(t, FINE_STEPS) : 0;
}

double look_step(struct timeline *t, u32 page)
{
	struct place *place = &t->places[page];
	double dose_each, writes = place->odd_writes, calm;
	const struct pcm_page_use *use = use_of(t, t->workspace, place, !place->debt_count,
						&dose_each);
	struct pcm_jump jump = {}, copy;

	for (u32 i = 0; i < place->debt_count; i++)
		writes += place->debts[i].writes;
	ledger_forget(place);
	jump.writes = fmin(writes, PCM_MAX_AGE);
	jump.lookahead = dose_each ? fmin(step_of(t, 1) / dose_each, PCM_MAX_AGE) : 0;
	place->odd_writes = writes - floor(writes);
	copy = jump;
	if (!step_on_chip(t, page, use, &jump) ||
	    (place->mirror != PCM_NONE && !jump_on_chip(t, place->mirror, use, &copy)))
		return 0;
	if (place->mirror != PCM_NONE)
		jump.calm = min(jump.calm, copy.calm);

	/* A fault is met by the write after the one that makes it. */
	calm = fmax((jump.calm + 1.5 - place->odd_writes) * dose_each, least_step(t, place));
	place->slack = dose_each ? fmin(calm, step_of(t, FINE_STEPS)) : 0;
	place->due_dose = place->dose + (place->assumed == SOURCE_SEVERAL ? place->slack : calm);
	place->unseen = false;
	if (t->model->policy.ops->loss_chance && jump.first_failure != PCM_NEVER)
		place->failure_dose = 0;
	return (jump.writes - jump.taken) * dose_each;
}

/* A policy that groups pages needs to find their faults, so the last trial is made for real. */
static void let_fail(struct timeline *t, u32 page)
{
	struct place *place = &t->places[page];

	if (pcm_policy_forms_groups(&t->model->policy)) {
		double dose_each;
		const struct pcm_page_use *use = use_of(t, t->workspace, place, 1, &dose_each);
		struct pcm_jump jump = { .writes = dose_each ? PCM_MAX_AGE : 0 };

		jump_on_chip(t, page, use, &jump);
	}
	local_chip_give_up(t->chip, page);
	ledger_forget(place);
}

double look(struct timeline *t, u32 page)
{
	struct place *place = &t->places[page];

	if (!is_foreseen(t, place))
		return look_step(t, page);
	if (!place->dying) {
		t->error = look_ahead(t, t->workspace, page);
		return 0;
	}
	let_fail(t, page);
	return fmax(place->dose - place->due_dose, 0);
}
