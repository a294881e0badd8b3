/* SPDX-License-Identifier: GPL-2.0 */
/* A user's pick for one layer: NAME[:ARG][,option=value...]. */
#ifndef PCM_SETTINGS_CHOICE_H
#define PCM_SETTINGS_CHOICE_H

#include "core/settings/registry.h"

struct pcm_choice {
	enum pcm_layer layer;
	char text[PCM_WORD_SIZE];
};

/* Fills a struct pcm_choice, for the layer that the parameter's key names. */
extern const struct pcm_type pcm_type_choice;

/* If @ret is a refusal, names the choice in @err. Returns @ret. */
int pcm_choice_blame(const struct pcm_choice *choice, int ret, struct pcm_text *err);

/* Prints its first example, which by default is SETTING=NAME. */
void pcm_kind_print_example(enum pcm_layer layer, const struct pcm_kind *kind,
			    struct pcm_text *out);

/* Prints NAME or NAME:ARG. */
void pcm_kind_print_usage(const struct pcm_kind *kind, struct pcm_text *out);

#endif
