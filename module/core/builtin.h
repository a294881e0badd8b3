/* SPDX-License-Identifier: GPL-2.0 */
/* Declares the ops table of everything in registry_list.h. */
#ifndef PCM_BUILTIN_H
#define PCM_BUILTIN_H

#define PCM_LEVELLER(name) extern const struct pcm_leveller_ops pcm_leveller_##name;
#define PCM_POLICY(name) extern const struct pcm_policy_ops pcm_policy_##name;
#define PCM_ENCODER(name) extern const struct pcm_encoder_ops pcm_encoder_##name;
#define PCM_SCHEME(name) extern const struct pcm_scheme_ops pcm_scheme_##name;
#include "core/registry_list.h"
#undef PCM_LEVELLER
#undef PCM_POLICY
#undef PCM_ENCODER
#undef PCM_SCHEME

#endif
