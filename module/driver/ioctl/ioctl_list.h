/* SPDX-License-Identifier: GPL-2.0 */
/* Every ioctl: number, handler, request, the last field of its first version, flags. */
PCM_IOCTL(PCM_IOC_CREATE, create, pcm_create_request, settings, 0)
PCM_IOCTL(PCM_IOC_DESTROY, destroy, pcm_request, flags, 0)
PCM_IOCTL(PCM_IOC_SAVE, save, pcm_snapshot_request, image_size, PCM_ON_DISK | PCM_REPLIES)
PCM_IOCTL(PCM_IOC_RESTORE, restore, pcm_snapshot_request, image_size, 0)
PCM_IOCTL(PCM_IOC_INJECT, inject, pcm_inject_request, newly_stuck, PCM_ON_DISK | PCM_REPLIES)
PCM_IOCTL(PCM_IOC_ORDER, order, pcm_order_request, reserved, PCM_ON_DISK)
PCM_IOCTL(PCM_IOC_EVENTS, events, pcm_events_request, record_size, PCM_ON_DISK)
PCM_IOCTL(PCM_IOC_AGE, age, pcm_age_request, reserved, PCM_ON_DISK | PCM_REPLIES)
PCM_IOCTL(PCM_IOC_PAGES, pages, pcm_pages_request, reserved, PCM_ON_DISK | PCM_REPLIES)
PCM_IOCTL(PCM_IOC_CELLS, cells, pcm_cells_request, reserved, PCM_ON_DISK | PCM_REPLIES)
PCM_IOCTL(PCM_IOC_JUMP, jump, pcm_jump_request, jump, PCM_ON_DISK | PCM_REPLIES)
PCM_IOCTL(PCM_IOC_RECORD, record, pcm_request, flags, 0)
