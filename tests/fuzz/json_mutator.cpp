// Nearly all changes of bytes make JSON invalid, and so never reach the readers. This changes whole
// values: to an extreme, to another value of the same file, or by leaving one out or repeating it.
#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t most);

namespace {

using Value = nlohmann::json;

constexpr std::array extreme_values{
    "0",     "1",     "2",     "3",     "-1",    "0.5",  "24",         "255",
    "65536", "1e12",  "-1e12", "1e-12", "1e-40", "1e38", "1e300",      "4294967295",
    "null",  "false", "true",  "\"\"",  "[]",    "{}",   "2147483648", "[0, 0, 0]"};

std::vector<Value*> values_within(Value& root) {
    std::vector<Value*> values{&root};
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (values[i]->is_structured()) {
            for (Value& child : *values[i]) {
                values.push_back(&child);
            }
        }
    }
    return values;
}

void change_one_value(Value& root, std::minstd_rand& random) {
    const std::vector<Value*> values = values_within(root);
    Value& value = *values[random() % values.size()];
    const Value other = *values[random() % values.size()];
    const auto choice = random() % 8;
    if (choice < 4 && value.is_structured() && !value.empty()) {
        const auto item = std::next(value.begin(), static_cast<long>(random() % value.size()));
        if (choice < 2) {
            value.erase(item);
        } else if (value.is_array()) {
            value.push_back(Value(*item));
        } else if (other.is_object()) {
            value.update(other);
        }
    } else if (choice == 4 && value.is_number_integer()) {
        value = value.get<std::int64_t>() / 2 + static_cast<std::int64_t>(random() % 3);
    } else if (choice >= 5 && other.type() == value.type()) {
        value = other;
    } else if (!value.is_structured() || choice == 4) {
        value = Value::parse(extreme_values.at(random() % extreme_values.size()));
    }
}

}  // namespace

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t most, unsigned seed) {
    std::minstd_rand random(seed);
    Value root = Value::parse(data, data + size, nullptr, false);
    if (!root.is_object() || random() % 4 == 0) {
        return LLVMFuzzerMutate(data, size, most);
    }
    change_one_value(root, random);
    const std::string text = root.dump();
    if (text.size() > most) {
        return LLVMFuzzerMutate(data, size, most);
    }
    std::ranges::copy(text, data);
    return text.size();
}
