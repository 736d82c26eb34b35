#pragma once

#include <cstddef>
#include <map>
#include <memory>

namespace shadelab::cpu {

/// Shares what is made from a source among its users, for as long as there are any. The source is kept alive
/// meanwhile, so its address cannot come to mean another.
template <typename Source, typename Variant, typename Value>
class WeakCache {
public:
    struct Entry {
        std::shared_ptr<const Source> source;
        Variant variant;
        Value value;
    };
    using Handle = std::shared_ptr<const Entry>;

    /// Leaves `handle` alone if it is already the right one. `make` returns a Value.
    template <typename Make>
    void update(Handle& handle, const std::shared_ptr<const Source>& source, Variant variant,
                const Make& make) {
        if (handle && handle->source == source && handle->variant == variant) {
            return;
        }
        if (entries_.size() >= purgeAt_) {
            std::erase_if(entries_, [](const auto& entry) { return entry.second.expired(); });
            purgeAt_ = 2 * entries_.size() + 1;
        }
        std::weak_ptr<const Entry>& shared = entries_[{source.get(), variant}];
        handle = shared.lock();
        if (!handle) {
            handle = std::make_shared<const Entry>(Entry{source, variant, make()});
            shared = handle;
        }
    }

private:
    std::map<std::pair<const Source*, Variant>, std::weak_ptr<const Entry>> entries_;
    std::size_t purgeAt_ = 0;
};

}  // namespace shadelab::cpu
