// SPDX-License-Identifier: GPL-2.0
#include "pattern.h"

#define BATCH_ACCESSES 4096

static uint64_t next_random(void)
{
	static uint64_t state = 0x2545f4914f6cdd1d;

	state ^= state << 13;
	state ^= state >> 7;
	state ^= state << 17;
	return state;
}

void pattern_run(const struct pattern *pattern, struct buffer *buffer)
{
	for (int i = 0; i < BATCH_ACCESSES; i++) {
		uint64_t dice = next_random();
		bool other = (uint16_t)dice % 100 < pattern->other_percent;
		struct page_set set = other ? pattern->other : pattern->hot;
		int stores = other ? pattern->other_store_percent : pattern->hot_store_percent;
		long page = page_set_member(set, (dice >> 32) % set.count, buffer->pages);

		if ((uint16_t)(dice >> 16) % 100 < stores)
			buffer_store(buffer, page);
		else
			__atomic_load_n(buffer_page(buffer, page), __ATOMIC_RELAXED);
		for (int spin = 0; spin < pattern->spins; spin++)
			asm volatile("");
	}
	if (pattern->pause_ms)
		sleep_ms(pattern->pause_ms);
}
