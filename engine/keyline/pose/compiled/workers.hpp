#pragma once

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace keyline {

/// Threads that sleep between jobs, and help the calling one through each.
class PoseWorkers {
public:
    /// Starts `helpers` threads, or as many as the system allows.
    explicit PoseWorkers(unsigned helpers);
    ~PoseWorkers();
    PoseWorkers(const PoseWorkers&) = delete;
    PoseWorkers& operator=(const PoseWorkers&) = delete;

    /// The calling one included.
    [[nodiscard]] unsigned threads() const { return static_cast<unsigned>(helpers_.size()) + 1; }

    /// Calls `job(i)` for each i below `count`, in any order. It must not throw. A helper that is
    /// slow to wake is not waited for.
    void run(std::size_t count, const std::function<void(std::size_t)>& job);

private:
    void help();
    void take_items(const std::function<void(std::size_t)>& job);

    std::mutex mutex_;
    std::condition_variable posted_;
    const std::function<void(std::size_t)>* job_ = nullptr;  ///< null once no helper may join it
    std::size_t count_ = 0;
    std::atomic<std::size_t> next_ = 0;
    std::atomic<unsigned> busy_ = 0;
    bool stopping_ = false;
    std::vector<std::thread> helpers_;
};

}  // namespace keyline
