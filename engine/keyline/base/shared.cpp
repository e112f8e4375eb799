#include <keyline/base/shared.hpp>

#include <atomic>

namespace keyline {

Revision next_revision() {
    static std::atomic<Revision> last = 0;
    return last.fetch_add(1, std::memory_order_relaxed) + 1;
}

}  // namespace keyline
