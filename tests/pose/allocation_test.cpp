// Counts allocations by replacing operator new for this whole test program.
#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <filesystem>
#include <new>
#include <vector>

#include <keyline/io/load.hpp>
#include <keyline/pose/evaluator.hpp>

#include "pose/judge.hpp"
#include "support/checks.hpp"
#include "support/project_paths.hpp"

namespace {

std::atomic<std::size_t> allocated_bytes = 0;

void* counted_allocation(std::size_t size, std::size_t alignment) {
    allocated_bytes += size + 1;
    void* memory = nullptr;
    if (posix_memalign(&memory, alignment, size) != 0) {
        throw std::bad_alloc();
    }
    return memory;
}

}  // namespace

// A sanitizer has its own of each form that is left out, so those that pair up are all here.
void* operator new(std::size_t size) {
    return counted_allocation(size, alignof(std::max_align_t));
}
void* operator new(std::size_t size, std::align_val_t alignment) {
    return counted_allocation(size, std::max(sizeof(void*), static_cast<std::size_t>(alignment)));
}
void* operator new(std::size_t size, const std::nothrow_t& /*unused*/) noexcept {
    allocated_bytes += size + 1;
    return std::malloc(size);
}
[[gnu::noinline]] void operator delete(void* memory) noexcept {
    std::free(memory);
}
void operator delete(void* memory, std::size_t /*size*/) noexcept {
    operator delete(memory);
}
void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept {
    operator delete(memory);
}
void operator delete(void* memory, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
    operator delete(memory);
}

namespace keyline::test {
namespace {

std::size_t bytes_allocated_by(auto action) {
    const std::size_t before = allocated_bytes;
    action();
    return allocated_bytes - before;
}

/// As the viewer runs them: an update that finds nothing new, and a pose.
std::size_t bytes_in_steady_frames(const Scene& scene, const std::vector<ClipId>& clips) {
    Evaluator evaluator(scene, clips);
    evaluator.set_threads(2);
    evaluator.evaluate(0);
    return bytes_allocated_by([&] {
        for (int frame = 0; frame < 20; ++frame) {
            evaluator.update(scene, clips);
            evaluator.evaluate(std::fmod(frame * 0.618, 1) * evaluator.duration());
        }
    });
}

TEST_CASE("a steady frame allocates nothing") {
    RandomKeys random(21);
    CHECK(bytes_in_steady_frames(random_scene(random, 300), {0, 1}) == 0);
    CHECK(bytes_in_steady_frames(random_crowd(random, 33'000, Interp::linear, false), {0}) == 0);
    for (const auto& entry : std::filesystem::directory_iterator(source_file("scenes"))) {
        if (entry.path().string().ends_with(".scene.json")) {
            CAPTURE(entry.path());
            CHECK(bytes_in_steady_frames(load(entry.path()).scene, {0}) == 0);
        }
    }
}

TEST_CASE("dragging a key recompiles that channel and no more") {
    RandomKeys random(22);
    Scene scene = random_crowd(random, 5000, Interp::linear, false);
    Evaluator evaluator;
    const auto pose_scene = [&] {
        evaluator.update(scene, {0});
        evaluator.evaluate(1);
    };
    const std::size_t whole = bytes_allocated_by(pose_scene);
    edit_curves(scene.clips.edit(0).channels.edit(7000))[1].keys[2].value += 1;
    CHECK(bytes_allocated_by(pose_scene) < whole / 200);
}

}  // namespace
}  // namespace keyline::test
