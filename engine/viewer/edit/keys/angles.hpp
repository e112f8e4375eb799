// A quaternion channel is shown and edited as three Euler angles, but stays a quaternion channel:
// only the keys that are edited go through angles and back, so the others keep their numbers.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include <keyline/anim/sampler.hpp>
#include <keyline/scene/scene.hpp>

namespace keyline {

/// The order of the angles that a channel is shown as, which is that of its node.
EulerOrder euler_order_of(const Scene& scene, const Channel& channel);

/// Samples the channel as it would move if none of its curves were muted.
ChannelSampler unmuted_sampler(const Channel& channel);

/// The angles at each key from `first` up to `end`, in degrees. Each follows on from the last the
/// way that the motion goes, so that they run on past 180 degrees.
std::vector<Vec3> key_angles(const Channel& channel, EulerOrder order, std::uint32_t first,
                             std::uint32_t end);

/// The angles at any time, running on from those of the keys before it.
Vec3 angles_at(const Channel& channel, EulerOrder order, double time);

/// The key of each angle, from the keys of x, y, z and w at one time and their `angles`.
std::array<Key, 3> to_angle_keys(const std::array<Key, 4>& stored, const Vec3& angles,
                                 EulerOrder order);
/// The four stored keys at one index.
std::array<Key, 4> quaternion_keys(const Channel& channel, std::uint32_t key);

/// Gives one key of a quaternion's curves the values and the slopes of `angles`.
void write_angle_keys(Curves& curves, std::uint32_t key, const std::array<Key, 3>& angles,
                      EulerOrder order);

/// A quaternion's four numbers share their modes: a key that is broken in one becomes so in all.
void share_broken_keys(Curves& curves);

/// Whether a cubic segment joins quaternions of opposite sign, and so turns the long way round.
bool turns_the_long_way(const Curves& curves);
/// Changes the signs of keys so that none does. The rotation at each key stays as it is.
void take_the_short_way(Curves& curves);

}  // namespace keyline
