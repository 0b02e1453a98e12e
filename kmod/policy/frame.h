/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_FRAME_H
#define _HOTLIFT_POLICY_FRAME_H

#include <linux/bitops.h>
#include <linux/types.h>

#define HL_PAGE_BYTES 4096
#define HL_HUGE_PAGES 512

/* A huge page is sampled this often in a slot. A base page's one sample counts as all. */
#define HL_SAMPLES 8

/* A slot of reads adds this much heat, and every slot takes a quarter away. */
#define HL_HEAT_READ 64
#define HL_HEAT_TWO_READS 112
#define HL_HEAT_MAX 4095
#define HL_HEAT_BINS 34

/* How long a survey's result is believed. */
#define HL_SURVEY_SLOTS 256

/*
 * All that is known of one page frame. Only the engine thread changes it.
 * A huge page uses the record of its first frame, and keeps the result of its
 * latest survey in the @heat of the second, and its age in that of the third.
 */
struct hl_frame {
	union {
		struct {
			u32 heat : 12; /* aged count of accesses, up to the previous slot */
			u32 hits : 4; /* samples of this slot that found it accessed */
			u32 known : 1; /* a managed process maps it */
			u32 seen : 1; /* this slot's scan came across it */
			u32 huge : 1;
			u32 written : 1; /* in this slot; between slots, the watch's latest hit */
			u32 dirty : 1; /* written since it came to this frame */
			u32 victim : 1;
			u32 fresh : 1; /* moved in the previous slot: its hits judge that move */
			u32 stuck : 1; /* not to be chosen for now */
			u32 owner : 8; /* the account it is charged to */
		};
		u32 word;
	};
};

/* For the loops over all frames, which test and set several fields at once. */
#define HL_FRAME_BITS(...) (((struct hl_frame){ __VA_ARGS__ }).word)

/* Most frames are like this, and take a short way through those loops. */
static inline bool hl_frame_is_plain_and_idle(struct hl_frame frame, bool must_be_seen)
{
	const u32 wanted = HL_FRAME_BITS(.known = 1, .seen = must_be_seen);
	const u32 unwanted = HL_FRAME_BITS(.hits = 15, .huge = 1, .written = 1, .victim = 1,
					   .fresh = 1, .stuck = 1);

	return (frame.word & (wanted | unwanted)) == wanted;
}

/* Return: how many frames from @first on have no record. */
static inline u32 hl_frame_blank_run(const struct hl_frame *first, const struct hl_frame *end)
{
	const struct hl_frame *frame = first;

	while (frame < end && !frame->word)
		frame++;
	return frame - first;
}

static inline u32 hl_frame_pages(const struct hl_frame *frame)
{
	return frame->huge ? HL_HUGE_PAGES : 1;
}

static inline void hl_frame_forget_survey(struct hl_frame *huge)
{
	huge[1].heat = 0;
	huge[2].heat = 0;
}

/* Its heat once this slot is counted in. A slot of writes adds @write_heat. */
static inline u32 hl_frame_next_heat(const struct hl_frame *frame, u32 write_heat)
{
	u32 heat = frame->heat * 3 / 4;

	if (!frame->hits)
		return heat;
	heat += (frame->written ? write_heat : HL_HEAT_READ) * frame->hits / HL_SAMPLES;
	return heat < HL_HEAT_MAX ? heat : HL_HEAT_MAX;
}

/* Four bins to an octave, after one for no heat and one for next to none. */
static inline u32 hl_heat_bin(u32 heat)
{
	u32 octave;

	if (heat < 16)
		return !!heat;
	octave = fls(heat) - 5;
	return 2 + 4 * octave + ((heat >> (octave + 2)) & 3);
}

#endif /* _HOTLIFT_POLICY_FRAME_H */
