#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <keyline/base/error.hpp>

namespace keyline {

/// Runs on the main thread, before any panel draws, once the work is done.
using JobFinish = std::function<void()>;
/// Runs on a thread of its own, so it must hold copies of all that it reads. `progress` throws
/// Cancelled when the job is cancelled. What it returns may be empty.
using JobWork = std::function<JobFinish(const Progress& progress)>;

/// A handle to background work. Dropping it leaves the work running.
class Job {
public:
    /// Until it has finished, failed or been cancelled. False for a default handle.
    [[nodiscard]] bool running() const;
    [[nodiscard]] std::string label() const;
    /// From 0 to 1.
    [[nodiscard]] double progress() const;
    /// Seconds since it started, and an estimate of those left once there is one.
    [[nodiscard]] double elapsed() const;
    [[nodiscard]] std::optional<double> seconds_left() const;
    /// Returns at once. The job's finish will not run.
    void cancel() const;

private:
    friend class Jobs;
    struct State;
    std::shared_ptr<State> state_;
};

class Jobs {
public:
    /// `wake` is called from a job's thread when it ends.
    explicit Jobs(std::function<void()> wake);
    ~Jobs();
    Jobs(const Jobs&) = delete;
    Jobs& operator=(const Jobs&) = delete;

    /// The window shows `label` with a progress bar and a cancel button, unless it is empty, and
    /// shows any Error that the work throws.
    Job start(std::string label, JobWork work);

    [[nodiscard]] std::vector<Job> running() const;
    /// The finishes of the jobs that have ended. That of a failed job throws what the job threw.
    [[nodiscard]] std::vector<JobFinish> collect();
    /// Cancels all, and waits for their threads.
    void stop();

private:
    std::function<void()> wake_;
    std::vector<Job> jobs_;
};

}  // namespace keyline
