#include <keyline/base/error.hpp>

#include <utility>

#include <keyline/base/text.hpp>

namespace keyline {

std::string Message::text() const {
    std::string whole;
    for (const std::string* part : {&file, &place}) {
        if (!part->empty()) {
            whole += *part + ": ";
        }
    }
    return printable(whole + cause);
}

Error::Error(std::string cause) : Error(Message{.cause = std::move(cause)}) {}

Error::Error(Message message) : std::runtime_error(message.text()), message_(std::move(message)) {}

Error Error::in_file(const std::string& file) const {
    return message_.file.empty() ? Error(Message{file, message_.place, message_.cause}) : *this;
}

Error Error::at(const std::string& place) const {
    return message_.place.empty() ? Error(Message{message_.file, place, message_.cause}) : *this;
}

}  // namespace keyline
