#include "report/json.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/text.hpp"

namespace shadelab {

struct Json::Codec {
    using Native = nlohmann::ordered_json;

    static Native encode(const Json& json) {
        switch (json.kind_) {
            case Kind::Null:
                return nullptr;
            case Kind::Bool:
                return json.number_ != 0;
            case Kind::Whole:
                return static_cast<std::int64_t>(json.number_);
            case Kind::Real:
                return json.number_;
            case Kind::Text:
                return json.text_;
            default:
                return encodeItems(json);
        }
    }

    static Native encodeItems(const Json& json) {
        Native native = json.kind_ == Kind::Array ? Native::array() : Native::object();
        for (std::size_t i = 0; i < json.items_.size(); ++i) {
            (json.kind_ == Kind::Array ? native[i] : native[json.keys_[i]]) = encode(json.items_[i]);
        }
        return native;
    }

    static Json decode(const Native& native) {
        if (native.is_structured()) {
            Json json = native.is_array() ? array() : object();
            for (auto item = native.begin(); item != native.end(); ++item) {
                native.is_array() ? json.push(decode(*item)) : json.set(item.key(), decode(*item));
            }
            return json;
        }
        if (native.is_string()) {
            return native.get<std::string>();
        }
        if (native.is_boolean()) {
            return native.get<bool>();
        }
        return native.is_number() ? Json(native.get<double>()) : Json();
    }
};

Json::Json(float value) : Json(parseNumber(fmt::format("{}", value))) {}

Json Json::array(std::vector<Json> items) {
    Json json;
    json.kind_ = Kind::Array;
    json.items_ = std::move(items);
    return json;
}

Json Json::object(Members members) {
    Json json;
    json.kind_ = Kind::Object;
    for (const auto& [key, value] : members) {
        json.set(key, value);
    }
    return json;
}

Json Json::document(Members members) {
    Json json = object(members);
    json.keys_.insert(json.keys_.begin(), "version");
    json.items_.insert(json.items_.begin(), Json(1));
    return json;
}

Json Json::parse(std::string_view text, const std::string& name) {
    const auto limitDepth = [&](int depth, Codec::Native::parse_event_t, const Codec::Native&) {
        if (depth > limits::kNestingDepth) {
            throw InputError(fmt::format("{}: nested more than {} deep", name, limits::kNestingDepth));
        }
        return true;
    };
    try {
        return Codec::decode(Codec::Native::parse(text, limitDepth, true, true));
    } catch (const nlohmann::json::exception& error) {
        const std::string_view message = error.what();  // "[json.exception.id] cause"
        throw InputError(fmt::format("{}: not valid JSON:{}", name, message.substr(message.find(']') + 1)));
    }
}

Json& Json::set(std::string_view key, Json value) {
    const auto found = std::find(keys_.begin(), keys_.end(), key);
    if (found != keys_.end()) {
        items_[found - keys_.begin()] = std::move(value);
        return *this;
    }
    keys_.emplace_back(key);
    return push(std::move(value));
}

Json& Json::push(Json value) {
    items_.push_back(std::move(value));
    return *this;
}

std::string Json::dump() const {
    return Codec::encode(*this).dump(2, ' ', false, Codec::Native::error_handler_t::replace) + '\n';
}

const Json& Json::operator[](std::string_view key) const {
    static const Json kNull;
    const auto found = std::find(keys_.begin(), keys_.end(), key);
    return found == keys_.end() ? kNull : items_[found - keys_.begin()];
}

std::optional<double> Json::number() const {
    return kind_ == Kind::Whole || kind_ == Kind::Real ? std::optional(number_) : std::nullopt;
}

std::optional<std::string> Json::text() const {
    return kind_ == Kind::Text ? std::optional(text_) : std::nullopt;
}

}  // namespace shadelab
