/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every figure that a disk reports: identifier, name in sysfs and JSON, unit, meaning.
 * A PCM_TOTAL is summed over the I/O lanes; a PCM_GAUGE is worked out in status.c.
 */
PCM_TOTAL(BYTES_WRITTEN, bytes_written, BYTES, "Written by the host")
PCM_TOTAL(BYTES_READ, bytes_read, BYTES, "Read by the host")
PCM_TOTAL(BYTES_DISCARDED, bytes_discarded, BYTES, "Discarded by the host")
PCM_TOTAL(WRITE_ERRORS, write_errors, COUNT, "Writes refused, for lack of a page or of RAM")
PCM_TOTAL(READ_ERRORS, read_errors, COUNT, "Reads that could not be corrected")
PCM_TOTAL(CORRUPT_WRITES, corrupt_writes, COUNT, "Page writes that retire=off let through damaged")
PCM_TOTAL(PAGE_WRITES, page_writes, COUNT, "Writes to physical pages, moves and copies included")
PCM_TOTAL(AGED_WRITES, aged_writes, COUNT, "Those of page_writes that were fast-forwarded")
PCM_TOTAL(CELL_FLIPS, cell_flips, COUNT, "Changes of a cell's value, metadata included")
PCM_TOTAL(STUCK_CELLS, stuck_cells, COUNT, "Stuck cells, in the pages used so far")
PCM_TOTAL(FAIL_CACHE_HITS, fail_cache_hits, COUNT, "Faults that the fail cache told a write of")
PCM_TOTAL(FAIL_CACHE_MISSES, fail_cache_misses, COUNT, "Faults that it lacked, and a write ran into")
PCM_GAUGE(PAGES_TOTAL, pages_total, COUNT, "Physical pages")
PCM_GAUGE(PAGES_FREE, pages_free, COUNT, "Pages in normal service that hold no data")
PCM_GAUGE(SPARES_LEFT, spares_left, COUNT, "Free pages among the spares")
PCM_GAUGE(PAGES_RETIRED, pages_retired, COUNT, "Pages out of service for good")
PCM_GAUGE(PAGES_GROUPED, pages_grouped, COUNT, "Pages in mirror pairs or parity groups")
PCM_GAUGE(PAGES_RESCUED, pages_rescued, COUNT, "Pages of data now held in controller RAM")
PCM_GAUGE(EFFECTIVE_CAPACITY, effective_capacity, BYTES, "What the surviving pages can hold")
PCM_GAUGE(OVERHEAD_BITS, overhead_bits, COUNT, "Flag and metadata bits per line")
PCM_GAUGE(MEMORY_USED, memory_used, BYTES, "Host RAM that the emulation takes")
