// The fixed words of the scene file stand beside the enums that they name, so that the reader, the
// writer and the viewer's menus share one list.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>

namespace keyline {

template <class... Text>
constexpr std::array<std::string_view, sizeof...(Text)> word_list(Text... words) {
    return {words...};
}

/// Specialised for each enum that has words, in the order of its values.
template <class Enum>
inline constexpr auto words_for = word_list();

template <class Enum>
constexpr std::string_view word_for(Enum value) {
    return words_for<Enum>.at(static_cast<std::size_t>(value));
}

}  // namespace keyline
