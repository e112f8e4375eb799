#include <keyline/pose/compiled/workers.hpp>

#include <system_error>

namespace keyline {

PoseWorkers::PoseWorkers(unsigned helpers) {
    helpers_.reserve(helpers);
    for (unsigned i = 0; i < helpers; ++i) {
        try {
            helpers_.emplace_back([this] { help(); });
        } catch (const std::system_error&) {
            break;
        }
    }
}

PoseWorkers::~PoseWorkers() {
    {
        const std::scoped_lock lock(mutex_);
        stopping_ = true;
    }
    posted_.notify_all();
    for (std::thread& helper : helpers_) {
        helper.join();
    }
}

void PoseWorkers::run(std::size_t count, const std::function<void(std::size_t)>& job) {
    {
        const std::scoped_lock lock(mutex_);
        job_ = &job;
        count_ = count;
        next_ = 0;
    }
    posted_.notify_all();
    take_items(job);
    {
        const std::scoped_lock lock(mutex_);
        job_ = nullptr;
    }
    // At most one item each is left, which takes less time than going to sleep would.
    while (busy_ != 0) {
        std::this_thread::yield();
    }
}

void PoseWorkers::help() {
    std::unique_lock lock(mutex_);
    while (true) {
        posted_.wait(lock, [this] { return stopping_ || (job_ != nullptr && next_ < count_); });
        if (stopping_) {
            return;
        }
        const auto& job = *job_;
        ++busy_;
        lock.unlock();
        take_items(job);
        --busy_;
        lock.lock();
    }
}

void PoseWorkers::take_items(const std::function<void(std::size_t)>& job) {
    for (std::size_t item = next_++; item < count_; item = next_++) {
        job(item);
    }
}

}  // namespace keyline
