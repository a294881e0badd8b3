/* SPDX-License-Identifier: GPL-2.0 */
/* Turns a user's choice for a layer into a kind and its private state. */
#ifndef PCM_COMMON_OPEN_CHOICE_H
#define PCM_COMMON_OPEN_CHOICE_H

#include "core/common/env.h"

/*
 * Looks the choice up, and parses its argument and options into new private
 * state, which lasts as long as @env. What is allocated from now on counts as the choice's
 * state too, until the caller clears env->allocating_for.
 */
int pcm_choice_open(const struct pcm_choice *choice, struct pcm_env *env,
		    const struct pcm_kind **kind, void **state, struct pcm_text *err);

/* Keeps the plug-in behind @kind, if there is one, for as long as @env. Needs the lock. */
int pcm_plugin_pin(struct pcm_env *env, enum pcm_layer layer, const struct pcm_kind *kind,
		   struct pcm_text *err);
void pcm_plugins_unpin(struct pcm_env *env);

#endif
