#include "viewer/ui/jobs.hpp"

#include <atomic>
#include <thread>

#include "support/checks.hpp"

using namespace keyline;
using namespace keyline::test;

TEST_CASE("a job shows its progress, stops when cancelled, and hands back what it throws") {
    std::atomic<bool> ended = false;
    const auto await_end = [&] {
        while (!ended.exchange(false)) {
            std::this_thread::yield();
        }
    };
    Jobs jobs([&] { ended = true; });
    const Job endless = jobs.start("Endless", [](const Progress& progress) -> JobFinish {
        for (;;) {
            progress(0.25);
            std::this_thread::yield();
        }
    });
    while (endless.progress() != 0.25) {
        std::this_thread::yield();
    }
    CHECK(jobs.running().size() == 1);
    endless.cancel();
    CHECK(!endless.running());
    await_end();
    CHECK_NOTHROW(jobs.collect().at(0)());

    // Cancelling counts even when the work is done and only its finish is still to come.
    bool finished = false;
    const Job late = jobs.start("Late", [&](const Progress&) { return [&] { finished = true; }; });
    await_end();
    late.cancel();
    jobs.collect().at(0)();
    CHECK(!finished);

    jobs.start("Failing", [](const Progress&) -> JobFinish { throw Error("no such file"); });
    await_end();
    CHECK(error_from([&] { jobs.collect().at(0)(); }) == Having("no such file"));
}
