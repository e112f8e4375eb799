#include "viewer/ui/jobs.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <thread>
#include <utility>

namespace keyline {

struct Job::State {
    std::string label;
    std::chrono::steady_clock::time_point started = std::chrono::steady_clock::now();
    std::atomic<double> progress = 0;
    std::atomic<bool> cancelled = false;
    std::atomic<bool> ended = false;
    bool collected = false;
    JobFinish finish;  ///< the job's own thread writes it, before `ended`
    std::thread thread;

    void run(const JobWork& work) {
        try {
            finish = work([this](double fraction) {
                if (cancelled) {
                    throw Cancelled();
                }
                progress = std::clamp(fraction, 0.0, 1.0);
            });
        } catch (...) {
            finish = [thrown = std::current_exception()] { std::rethrow_exception(thrown); };
        }
        ended = true;
    }
};

bool Job::running() const {
    return state_ && !state_->collected && !state_->cancelled;
}

std::string Job::label() const {
    return state_ ? state_->label : std::string();
}

double Job::progress() const {
    return state_ ? state_->progress.load() : 0;
}

double Job::elapsed() const {
    using Seconds = std::chrono::duration<double>;
    return state_ ? Seconds(std::chrono::steady_clock::now() - state_->started).count() : 0;
}

std::optional<double> Job::seconds_left() const {
    // Sooner than this, the estimate is mostly the cost of starting.
    const double done = progress();
    if (done < 0.02 || elapsed() < 1) {
        return std::nullopt;
    }
    return elapsed() * (1 - done) / done;
}

void Job::cancel() const {
    if (state_) {
        state_->cancelled = true;
    }
}

Jobs::Jobs(std::function<void()> wake) : wake_(std::move(wake)) {}

Jobs::~Jobs() {
    stop();
}

Job Jobs::start(std::string label, JobWork work) {
    Job job;
    job.state_ = std::make_shared<Job::State>();
    job.state_->label = std::move(label);
    job.state_->thread = std::thread([this, state = job.state_.get(), work = std::move(work)] {
        state->run(work);
        wake_();
    });
    jobs_.push_back(job);
    return job;
}

std::vector<Job> Jobs::running() const {
    std::vector<Job> jobs = jobs_;
    std::erase_if(jobs, [](const Job& job) { return !job.running(); });
    return jobs;
}

std::vector<JobFinish> Jobs::collect() {
    std::vector<JobFinish> finishes;
    for (const Job& job : jobs_) {
        if (job.state_->ended) {
            job.state_->thread.join();
            job.state_->collected = true;
            // One finish may cancel another job of the same batch, so that is looked at late.
            finishes.emplace_back([state = job.state_] {
                const JobFinish finish = std::exchange(state->finish, nullptr);
                if (finish && !state->cancelled) {
                    finish();
                }
            });
        }
    }
    std::erase_if(jobs_, [](const Job& job) { return job.state_->collected; });
    return finishes;
}

void Jobs::stop() {
    std::ranges::for_each(jobs_, &Job::cancel);
    for (const Job& job : std::exchange(jobs_, {})) {
        job.state_->thread.join();
    }
}

}  // namespace keyline
