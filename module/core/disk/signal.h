/* SPDX-License-Identifier: GPL-2.0 */
/* Corrected errors on their way to the policy and the listener, and the clock that stamps them. */
#ifndef PCM_DISK_SIGNAL_H
#define PCM_DISK_SIGNAL_H

#include "core/disk/device.h"

/* The two functions of struct pcm_env. */
bool pcm_signal_is_heard(struct pcm_env *env);
u64 pcm_signal_now(struct pcm_io *io, struct pcm_corrected *error);

/* For an error that has its time. Returns the policy's answer. */
u64 pcm_signal_send(struct pcm_io *io, const struct pcm_corrected *error);

/* The clock setting, plus the time that the chip has been busy, in fast-forward too. */
u64 pcm_modelled_time_us(const struct pcm_config *config, __uint128_t busy_ns,
			 __uint128_t aged_writes);
u64 pcm_device_time_us(const struct pcm_device *dev);

/* What @writes of whole pages take, up to PCM_MAX_CLOCK. */
u64 pcm_page_writes_us(const struct pcm_config *config, __uint128_t writes);

#endif
