/* SPDX-License-Identifier: GPL-2.0 */
/* Userspace stand-in for the kernel's mutex. */
#ifndef PCM_STANDIN_MUTEX_H
#define PCM_STANDIN_MUTEX_H

#include <pthread.h>

struct mutex {
	pthread_mutex_t posix;
};

#define DEFINE_MUTEX(name) struct mutex name = { PTHREAD_MUTEX_INITIALIZER }

#define mutex_init(lock) pthread_mutex_init(&(lock)->posix, NULL)
#define mutex_destroy(lock) pthread_mutex_destroy(&(lock)->posix)
#define mutex_lock(lock) pthread_mutex_lock(&(lock)->posix)
#define mutex_lock_nest_lock(lock, outer) mutex_lock(lock)
#define mutex_unlock(lock) pthread_mutex_unlock(&(lock)->posix)

#endif
