#include "decoders/capture/waveform/changes.h"

#include <string.h>

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__ARM_NEON) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define HAS_NEON
#include <arm_neon.h>
#endif

static size_t find_bytewise(const uint8_t *now, const uint8_t *before, size_t from, size_t to,
                            const uint8_t *mask, uint32_t *offsets)
{
    size_t count = 0;
    for (size_t i = from; i < to; i++) {
        if ((now[i] ^ before[i]) & mask[i % ORB_MASK_PERIOD]) {
            offsets[count++] = (uint32_t)i;
        }
    }
    return count;
}

static size_t load_word(const uint8_t *bytes)
{
    size_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

static size_t find_portably(const uint8_t *now, const uint8_t *before, size_t length,
                            const uint8_t *mask, uint32_t *offsets)
{
    size_t count = 0;
    size_t i = 0;
    for (; i + sizeof(size_t) <= length; i += sizeof(size_t)) {
        if ((load_word(now + i) ^ load_word(before + i)) & load_word(mask + i % ORB_MASK_PERIOD)) {
            count += find_bytewise(now, before, i, i + sizeof(size_t), mask, offsets + count);
        }
    }
    return count + find_bytewise(now, before, i, length, mask, offsets + count);
}

#if defined(__x86_64__)

static size_t list_bits(uint64_t bits, size_t base, uint32_t *offsets)
{
    size_t count = 0;
    for (; bits; bits &= bits - 1) {
        offsets[count++] = (uint32_t)base + (uint32_t)__builtin_ctzll(bits);
    }
    return count;
}

static uint64_t differing_sse2(const uint8_t *now, const uint8_t *before, const uint8_t *mask)
{
    const __m128i changed = _mm_xor_si128(_mm_loadu_si128((const __m128i *)now),
                                          _mm_loadu_si128((const __m128i *)before));
    const __m128i masked = _mm_and_si128(changed, _mm_loadu_si128((const __m128i *)mask));
    return (uint16_t)~_mm_movemask_epi8(_mm_cmpeq_epi8(masked, _mm_setzero_si128()));
}

static size_t find_with_sse2(const uint8_t *now, const uint8_t *before, size_t length,
                             const uint8_t *mask, uint32_t *offsets)
{
    size_t count = 0;
    size_t i = 0;
    for (; i + 32 <= length; i += 32) {
        const uint64_t bits = differing_sse2(now + i, before + i, mask) |
                              differing_sse2(now + i + 16, before + i + 16, mask + 16) << 16;
        count += list_bits(bits, i, offsets + count);
    }
    return count + find_bytewise(now, before, i, length, mask, offsets + count);
}

__attribute__((target("avx2"))) static uint64_t differing_avx2(const uint8_t *now,
                                                               const uint8_t *before, __m256i mask)
{
    const __m256i changed = _mm256_xor_si256(_mm256_loadu_si256((const __m256i *)now),
                                             _mm256_loadu_si256((const __m256i *)before));
    const __m256i same = _mm256_cmpeq_epi8(_mm256_and_si256(changed, mask), _mm256_setzero_si256());
    return ~(uint32_t)_mm256_movemask_epi8(same);
}

__attribute__((target("avx2"))) static size_t find_with_avx2(const uint8_t *now,
                                                             const uint8_t *before, size_t length,
                                                             const uint8_t *mask, uint32_t *offsets)
{
    const __m256i wide_mask = _mm256_loadu_si256((const __m256i *)mask);
    size_t count = 0;
    size_t i = 0;
    for (; i + 64 <= length; i += 64) {
        const uint64_t bits = differing_avx2(now + i, before + i, wide_mask) |
                              differing_avx2(now + i + 32, before + i + 32, wide_mask) << 32;
        count += list_bits(bits, i, offsets + count);
    }
    return count + find_bytewise(now, before, i, length, mask, offsets + count);
}

#elif defined(HAS_NEON)

static size_t find_with_neon(const uint8_t *now, const uint8_t *before, size_t length,
                             const uint8_t *mask, uint32_t *offsets)
{
    size_t count = 0;
    size_t i = 0;
    for (; i + 16 <= length; i += 16) {
        const uint8x16_t differing = vtstq_u8(veorq_u8(vld1q_u8(now + i), vld1q_u8(before + i)),
                                              vld1q_u8(mask + i % ORB_MASK_PERIOD));
        /* NEON has no instruction for one bit a byte; narrowing gives four. */
        const uint8x8_t nibbles = vshrn_n_u16(vreinterpretq_u16_u8(differing), 4);
        uint64_t bits = vget_lane_u64(vreinterpret_u64_u8(nibbles), 0) & 0x1111111111111111U;
        for (; bits; bits &= bits - 1) {
            offsets[count++] = (uint32_t)i + (uint32_t)__builtin_ctzll(bits) / 4;
        }
    }
    return count + find_bytewise(now, before, i, length, mask, offsets + count);
}

#endif

const OrbChangeFinder *orb_change_finder(size_t rank)
{
    static const OrbChangeFinder finders[] = {
#if defined(__x86_64__)
        {"avx2", find_with_avx2},
        {"sse2", find_with_sse2},
#elif defined(HAS_NEON)
        {"neon", find_with_neon},
#endif
        {"portable", find_portably},
    };
#if defined(__x86_64__)
    rank += !__builtin_cpu_supports("avx2");
#endif
    return rank < sizeof finders / sizeof *finders ? &finders[rank] : NULL;
}
