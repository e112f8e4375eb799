#include <keyline/base/limits.hpp>

#include <fmt/core.h>

#include <keyline/base/error.hpp>

namespace keyline::limits {

void enforce(std::size_t count, std::size_t limit, std::string_view what) {
    if (count > limit) {
        throw Error(fmt::format("{} {} is over the limit of {}", count, what, limit));
    }
}

}  // namespace keyline::limits
