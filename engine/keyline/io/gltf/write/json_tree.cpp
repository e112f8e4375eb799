#include <keyline/io/gltf/write/json_tree.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

#include <keyline/base/ids.hpp>

namespace keyline {
namespace {

/// Takes the first name off a path.
std::string_view take_step(std::string_view& path) {
    const std::string_view step = path.substr(0, path.find('/'));
    path.remove_prefix(std::min(step.size() + 1, path.size()));
    return step;
}

std::string on_one_line(const JsonValue& value) {
    return value.dump(-1, ' ', false, JsonValue::error_handler_t::replace);
}

/// The limit on nesting bounds the recursion.
void print_indented(const JsonValue& value, std::string_view indent, std::string& margin,
                    std::string& out) {
    const auto nested = [](const JsonValue& item) { return item.is_structured(); };
    if (!value.is_structured() || value.empty() ||
        (value.is_array() && std::none_of(value.begin(), value.end(), nested))) {
        out += on_one_line(value);
        return;
    }
    out += value.is_array() ? '[' : '{';
    margin += indent;
    for (auto item = value.begin(); item != value.end(); ++item) {
        out += item == value.begin() ? "\n" : ",\n";
        out += margin;
        if (value.is_object()) {
            out += json_quote(item.key()) + ": ";
        }
        print_indented(*item, indent, margin, out);
    }
    margin.resize(margin.size() - indent.size());
    out += '\n' + margin + (value.is_array() ? ']' : '}');
}

}  // namespace

void visit_path(JsonValue& from, std::string_view path,
                const std::function<void(JsonValue&)>& visit) {
    if (path.empty()) {
        visit(from);
        return;
    }
    const std::string_view step = take_step(path);
    if (from.is_object()) {
        for (auto& [name, member] : from.get_ref<JsonValue::object_t&>()) {
            if (step == "*" ? name != "extras" : name == step) {
                visit_path(member, path, visit);
            }
        }
    } else if (from.is_array() && step == "*") {
        for (JsonValue& item : from) {
            visit_path(item, path, visit);
        }
    }
}

const JsonValue& value_at(const JsonValue& from, std::string_view path) {
    static const JsonValue absent;
    const JsonValue* value = &from;
    while (!path.empty()) {
        const auto member = value->find(take_step(path));
        if (member == value->end()) {
            return absent;
        }
        value = &*member;
    }
    return *value;
}

JsonValue& make_path(JsonValue& from, std::string_view path) {
    JsonValue* value = &from;
    while (!path.empty()) {
        if (!value->is_object()) {
            *value = JsonValue::object();
        }
        const std::string_view step = take_step(path);
        auto& members = value->get_ref<JsonValue::object_t&>();
        if (members.size() == members.capacity() && !value->contains(step)) {
            // Growing by itself, an object would copy all that is below it.
            JsonValue::object_t roomier;
            roomier.reserve(2 * members.size() + 4);
            for (auto& [name, member] : members) {
                roomier.emplace_back(name, std::move(member));
            }
            members.swap(roomier);
        }
        value = &(*value)[std::string(step)];
    }
    return *value;
}

void erase_path(JsonValue& from, std::string_view path) {
    const std::string name(take_step(path));
    const auto member = from.find(name);
    if (member == from.end() || (!path.empty() && value_at(*member, path).is_null())) {
        return;
    }
    if (!path.empty()) {
        erase_path(*member, path);
    }
    if (path.empty() || member->empty()) {
        from.erase(name);
    }
}

std::optional<std::uint32_t> as_index(const JsonValue& value) {
    const double number = value.is_number() ? value.get<double>() : -1;
    return number >= 0 && number <= no_id && number == std::floor(number)
               ? std::optional(static_cast<std::uint32_t>(number))
               : std::nullopt;
}

std::size_t size_at(const JsonValue& object, std::string_view name) {
    return as_index(value_at(object, name)).value_or(0);
}

void put_unless(JsonValue& object, std::string_view path, JsonValue value,
                const JsonValue& fallback) {
    if (value == fallback) {
        erase_path(object, path);
    } else {
        make_path(object, path) = std::move(value);
    }
}

std::string print_json(const JsonValue& value, std::string_view indent) {
    if (indent.empty()) {
        return on_one_line(value);
    }
    std::string margin;
    std::string out;
    print_indented(value, indent, margin, out);
    out += '\n';
    return out;
}

}  // namespace keyline
