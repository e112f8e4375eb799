// Highway includes this file once for each instruction set, so it must be compiled by itself.
#include <keyline/pose/compiled/kernels.hpp>

// These would add compile time and nothing that the kernels use.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_AVX3_DL)

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "keyline/pose/compiled/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace keyline::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, block_lanes>;
using Bits = hn::RebindToUnsigned<Floats>;
using Vector = hn::Vec<Floats>;
using Mask = hn::Mask<Floats>;
constexpr Floats floats;

HWY_INLINE Vector load(const BlockNumber& number, std::size_t lane) {
    return hn::Load(floats, &number.lanes[lane]);
}

HWY_INLINE Vector all(float value) {
    return hn::Set(floats, value);
}

HWY_INLINE Mask mask_of(LaneMask lanes, std::size_t first) {
    alignas(64) static constexpr std::array<LaneMask, block_lanes> bits{
        1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    return hn::RebindMask(floats,
                          hn::TestBit(hn::Set(Bits(), lanes), hn::Load(Bits(), &bits[first])));
}

/// Taylor series in z = x^2, good to 4e-8 up to x = pi / 2.
HWY_INLINE Vector cosine(Vector z) {
    Vector sum = hn::MulAdd(z, all(1.0F / 479001600.0F), all(-1.0F / 3628800));
    sum = hn::MulAdd(z, sum, all(1.0F / 40320));
    sum = hn::MulAdd(z, sum, all(-1.0F / 720));
    sum = hn::MulAdd(z, sum, all(1.0F / 24));
    sum = hn::MulAdd(z, sum, all(-1.0F / 2));
    return hn::MulAdd(z, sum, all(1));
}

/// The same for sin(x) / x.
HWY_INLINE Vector sinc(Vector z) {
    Vector sum = hn::MulAdd(z, all(-1.0F / 39916800.0F), all(1.0F / 362880));
    sum = hn::MulAdd(z, sum, all(-1.0F / 5040));
    sum = hn::MulAdd(z, sum, all(1.0F / 120));
    sum = hn::MulAdd(z, sum, all(-1.0F / 6));
    return hn::MulAdd(z, sum, all(1));
}

HWY_INLINE Vector squared_length(Vector x, Vector y, Vector z, Vector w) {
    return hn::Add(hn::MulAdd(x, x, hn::Mul(y, y)), hn::MulAdd(z, z, hn::Mul(w, w)));
}

/// Number `index` of the segment that each lane is in.
template <bool Staggered>
HWY_INLINE Vector segment_number(const TrackRow& row, Mask reached, std::size_t index,
                                 std::size_t lane) {
    if constexpr (Staggered) {
        return hn::IfThenElse(reached, load(row.row[index], lane), load(row.earlier[index], lane));
    } else {
        return load(row.row[index], lane);
    }
}

HWY_INLINE void store_lanes(Vector value, Mask keyed, BlockNumber& number, std::size_t lane) {
    hn::Store(hn::IfThenElse(keyed, value, load(number, lane)), floats, &number.lanes[lane]);
}

template <bool Staggered>
HWY_INLINE void sample_lanes(const TrackRow& row, SplitTime time, std::size_t lane,
                             BlockNumber* out) {
    constexpr std::size_t a = Staggered ? 2 : 0;
    const Mask keyed = mask_of(row.lanes, lane);
    const Mask reached = Staggered ? hn::Ge(all(time.high), load(row.row[0], lane)) : keyed;
    const auto number = [&](std::size_t index) HWY_ATTR {
        return segment_number<Staggered>(row, reached, index, lane);
    };

    Vector u = all(row.fraction);
    if constexpr (Staggered) {
        u = hn::Mul(hn::Add(hn::Sub(all(time.high), number(0)), all(time.low)), number(1));
        u = hn::Min(hn::Max(u, all(0)), all(1));
    }

    if (row.form == SegmentForm::line3) {
        for (std::size_t i = 0; i < 3; ++i) {
            store_lanes(hn::MulAdd(u, number(a + 3 + i), number(a + i)), keyed, out[i], lane);
        }
    } else if (row.form == SegmentForm::arc) {
        const Vector z = hn::Mul(hn::Mul(u, u), squared_length(number(a + 4), number(a + 5),
                                                               number(a + 6), number(a + 7)));
        const Vector along = cosine(z);
        const Vector across = hn::Mul(u, sinc(z));
        for (std::size_t i = 0; i < 4; ++i) {
            store_lanes(hn::MulAdd(across, number(a + 4 + i), hn::Mul(along, number(a + i))), keyed,
                        out[i], lane);
        }
    } else {
        const std::size_t width = row.form == SegmentForm::cubic3 ? 3 : 4;
        for (std::size_t i = 0; i < width; ++i) {
            Vector sum = hn::MulAdd(u, number(a + 3 * width + i), number(a + 2 * width + i));
            sum = hn::MulAdd(u, sum, number(a + width + i));
            store_lanes(hn::MulAdd(u, sum, number(a + i)), keyed, out[i], lane);
        }
    }
}

void sample(std::span<const TrackRow> rows, SplitTime time, BlockTransform& local) {
    // A copy of each row, since a vector store could otherwise be to any of its fields.
    for (const TrackRow row : rows) {
        for (std::size_t lane = 0; lane < block_lanes; lane += hn::Lanes(floats)) {
            if (row.earlier != nullptr) {
                sample_lanes<true>(row, time, lane, &local[row.offset]);
            } else {
                sample_lanes<false>(row, time, lane, &local[row.offset]);
            }
        }
    }
}

/// Each of the three rows of T R S, as four floats for each lane in turn.
using LocalRows = std::array<std::array<float, 4 * block_lanes>, 3>;

HWY_INLINE void make_local_rows(const BlockTransform& local, std::size_t lane, LocalRows& rows) {
    const Vector x = load(local[rotation_offset], lane);
    const Vector y = load(local[rotation_offset + 1], lane);
    const Vector z = load(local[rotation_offset + 2], lane);
    const Vector w = load(local[rotation_offset + 3], lane);

    // Dividing by the squared length normalises; a quaternion with no length gives no rotation.
    const Vector twice = hn::Div(all(2), hn::Max(squared_length(x, y, z, w), all(1e-37F)));
    const Vector x2 = hn::Mul(x, twice);
    const Vector y2 = hn::Mul(y, twice);
    const Vector z2 = hn::Mul(z, twice);
    const Vector xy = hn::Mul(x, y2);
    const Vector xz = hn::Mul(x, z2);
    const Vector yz = hn::Mul(y, z2);
    const Vector less_xx = hn::NegMulAdd(x, x2, all(1));
    const Vector less_yy = hn::NegMulAdd(y, y2, all(1));

    const Vector sx = load(local[scale_offset], lane);
    const Vector sy = load(local[scale_offset + 1], lane);
    const Vector sz = load(local[scale_offset + 2], lane);
    const auto store_row = [&](std::size_t row, Vector r0, Vector r1, Vector r2) HWY_ATTR {
        hn::StoreInterleaved4(hn::Mul(r0, sx), hn::Mul(r1, sy), hn::Mul(r2, sz),
                              load(local[translation_offset + row], lane), floats,
                              &rows[row][4 * lane]);
    };
    store_row(0, hn::NegMulAdd(z, z2, less_yy), hn::NegMulAdd(w, z2, xy), hn::MulAdd(w, y2, xz));
    store_row(1, hn::MulAdd(w, z2, xy), hn::NegMulAdd(z, z2, less_xx), hn::NegMulAdd(w, x2, yz));
    store_row(2, hn::NegMulAdd(w, y2, xz), hn::MulAdd(w, x2, yz), hn::NegMulAdd(y, y2, less_xx));
}

void compose(const BlockTransform& local, const BlockLinks& links, float* world) {
    alignas(64) LocalRows rows;
    for (std::size_t lane = 0; lane < block_lanes; lane += hn::Lanes(floats)) {
        make_local_rows(local, lane, rows);
    }

    // Parents differ from lane to lane, so from here on a vector is a row of one node's matrix.
    constexpr hn::CappedTag<float, 4> four;
    alignas(16) static constexpr std::array<float, 4> bottom_row{0, 0, 0, 1};
    const std::size_t count = links.count;
    float* node = world + std::size_t{12} * links.first;
    for (std::size_t lane = 0; lane < count; ++lane, node += 12) {
        const float* parent = world + std::size_t{12} * links.spaces[lane];
        for (std::size_t column = 0; column < 4; column += hn::Lanes(four)) {
            const auto row0 = hn::Load(four, &rows[0][4 * lane + column]);
            const auto row1 = hn::Load(four, &rows[1][4 * lane + column]);
            const auto row2 = hn::Load(four, &rows[2][4 * lane + column]);
            const auto row3 = hn::Load(four, &bottom_row[column]);
            const auto product = [&](const float* factors) HWY_ATTR {
                auto sum = hn::Mul(hn::Set(four, factors[0]), row0);
                sum = hn::MulAdd(hn::Set(four, factors[1]), row1, sum);
                sum = hn::MulAdd(hn::Set(four, factors[2]), row2, sum);
                return hn::MulAdd(hn::Set(four, factors[3]), row3, sum);
            };
            const auto top = product(parent);
            const auto middle = product(parent + 4);
            const auto last = product(parent + 8);
            hn::StoreU(top, four, node + column);
            hn::StoreU(middle, four, node + 4 + column);
            hn::StoreU(last, four, node + 8 + column);
        }
    }
}

PoseKernels pose_kernels() {
    return {sample, compose, hwy::TargetName(HWY_TARGET)};
}

}  // namespace
}  // namespace keyline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace keyline {

HWY_EXPORT(pose_kernels);  // NOLINT(readability-identifier-naming): Highway names the table

PoseKernels best_pose_kernels() {
    return HWY_DYNAMIC_DISPATCH(pose_kernels)();
}

}  // namespace keyline
#endif
