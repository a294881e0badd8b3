// SPDX-License-Identifier: GPL-2.0
/* The registry's table of everything in registry_list.h. */
#include "core/level/level.h"

#define PCM_LEVELLER(name) { PCM_LAYER_LEVEL, &pcm_leveller_##name.kind },
#define PCM_POLICY(name) { PCM_LAYER_RETIRE, &pcm_policy_##name.kind },
#define PCM_ENCODER(name) { PCM_LAYER_ENCODE, &pcm_encoder_##name.kind },
#define PCM_SCHEME(name) { PCM_LAYER_RECOVER, &pcm_scheme_##name.kind },

const struct pcm_registered pcm_builtin_kinds[] = {
#include "core/registry_list.h"
	{},
};
