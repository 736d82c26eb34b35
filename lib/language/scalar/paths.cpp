#include "language/scalar/paths.hpp"

#include <algorithm>
#include <utility>

#include "core/ranges.hpp"

namespace shadelab::scalar {

std::shared_ptr<Ids>& Paths::slotOf(const void* variable) {
    const std::size_t slot = slots_.try_emplace(variable, slots_.size()).first->second;
    current_.variables.resize(std::max(current_.variables.size(), slot + 1));
    return current_.variables[slot];
}

const Ids* Paths::find(const void* variable) {
    return slotOf(variable).get();
}

void Paths::set(const void* variable, Ids values) {
    slotOf(variable) = std::make_shared<Ids>(std::move(values));
}

Ids& Paths::change(const void* variable) {
    std::shared_ptr<Ids>& values = slotOf(variable);
    if (values.use_count() > 1) {
        values = std::make_shared<Ids>(*values);
    }
    return *values;
}

void Paths::forget(const void* variable) {
    // What is left of an expression after a discard is still compiled, and may read any variable.
    if (!isDead()) {
        slotOf(variable).reset();
    }
}

void Paths::moveTo(Path path) {
    current_ = std::move(path);
    out_.mask = isDead() ? out_.mask : current_.mask;
}

Id Paths::narrowed(Id mask, Id condition) {
    out_.mask = mask;
    return out_.append(Op::Narrow, {mask, condition});
}

Path Paths::merged(std::vector<Path> paths, Id entry, bool isWhole, Id condition) {
    Path last = paths.back();
    std::erase_if(paths, [](const Path& path) { return path.isDead(); });
    if (paths.empty()) {
        return last;
    }
    Path result = paths.back();
    out_.mask = entry;
    result.mask = isWhole             ? entry
                  : paths.size() == 1 ? result.mask
                                      : out_.append(Op::Join, mapped(paths, &Path::mask));
    out_.mask = result.mask;
    for (std::size_t index = paths.size() - 1; index-- > 0;) {
        const Path& path = paths[index];
        result.variables.resize(std::min(result.variables.size(), path.variables.size()));
        for (std::size_t slot = 0; slot < result.variables.size(); ++slot) {
            std::shared_ptr<Ids>& values = result.variables[slot];
            const std::shared_ptr<Ids>& others = path.variables[slot];
            if (!values || !others || values == others) {
                values = others ? values : nullptr;
                continue;
            }
            values = std::make_shared<Ids>(*values);
            out_.startExpression();
            for (std::size_t at = 0; at < values->size(); ++at) {
                (*values)[at] = (*others)[at] == (*values)[at]
                                    ? (*values)[at]
                                    : out_.emit(Op::Merge, {condition != kNoId ? condition : path.mask,
                                                            (*others)[at], (*values)[at]});
            }
        }
    }
    return result;
}

void Paths::branch(Id condition, const std::function<void()>& whenTrue,
                   const std::function<void()>& whenFalse) {
    if (const std::optional<std::uint32_t> known = out_.bitsOf(condition); known || isDead()) {
        (known.value_or(1) != 0 ? whenTrue : whenFalse)();
        return;
    }
    const Entry entry{current_.mask, jumps_.size()};
    const Id opposite = out_.emit(Op::Not, {condition});
    Path other = current_;
    out_.mask = current_.mask = narrowed(entry.mask, condition);
    whenTrue();
    other.mask = narrowed(entry.mask, opposite);
    std::vector<Path> sides = {std::move(current_)};
    moveTo(std::move(other));
    whenFalse();
    sides.push_back(std::move(current_));
    moveTo(merged(std::move(sides), entry.mask, jumps_.size() == entry.jumps, condition));
}

void Paths::jump(const void* target) {
    if (!isDead()) {
        jumps_.push_back({target, current_});
        current_.mask = kNoId;
    }
}

std::vector<Path> Paths::takeJumps(const void* target, std::size_t first) {
    const auto taken =
        std::stable_partition(jumps_.begin() + static_cast<std::ptrdiff_t>(first), jumps_.end(),
                              [&](const Jump& jump) { return jump.target != target; });
    std::vector<Path> paths;
    std::transform(taken, jumps_.end(), std::back_inserter(paths),
                   [](Jump& jump) { return std::move(jump.path); });
    jumps_.erase(taken, jumps_.end());
    return paths;
}

void Paths::land(const void* target) {
    const Entry entry = blocks_.back();
    if (std::vector<Path> paths = takeJumps(target, entry.jumps); !paths.empty()) {
        paths.push_back(std::move(current_));
        moveTo(merged(std::move(paths), entry.mask, jumps_.size() == entry.jumps));
    }
}

void Paths::block(const void* target, const std::function<void()>& body) {
    blocks_.push_back({current_.mask, jumps_.size()});
    body();
    land(target);
    blocks_.pop_back();
}

void Paths::loop(const std::vector<const void*>& changed, const std::function<void()>& body) {
    const Entry entry{current_.mask, jumps_.size()};
    std::vector<std::pair<const void*, Ids>> carried;
    std::uint32_t count = 0;
    for (const void* variable : changed) {
        if (find(variable) != nullptr) {
            for (Id& value : change(variable)) {
                value = out_.append(Op::Carried, {value, value});
                ++count;
            }
            carried.emplace_back(variable, *find(variable));
        }
    }
    const Id begin = out_.append(Op::Loop, {entry.mask, entry.mask}, count);
    out_.mask = current_.mask = begin;
    body();

    const Id none = out_.constant(0);
    out_.setOperand(begin, 1, isDead() ? none : current_.mask);
    for (const auto& [variable, values] : carried) {
        for (std::size_t at = 0; at < values.size() && !isDead(); ++at) {
            out_.setOperand(values[at], 1, (*find(variable))[at]);
        }
    }
    // Lanes leave in different iterations, so each keeps what it had then.
    std::vector<Jump> exits;
    while (jumps_.size() > entry.jumps) {
        const void* target = jumps_.back().target;
        Path path = merged(takeJumps(target, entry.jumps), begin, false);
        const auto isOfLoop = [&](Id value) { return value >= begin - count && !out_[value].isLeaf(); };
        for (std::shared_ptr<Ids>& values : path.variables) {
            if (values && std::ranges::any_of(*values, isOfLoop)) {
                values = std::make_shared<Ids>(mapped(*values, [&](Id value) {
                    return isOfLoop(value) ? out_.append(Op::Latch, {path.mask, value}) : value;
                }));
            }
        }
        out_.mask = entry.mask;
        path.mask = out_.append(Op::Exited, {path.mask, begin});
        exits.push_back({target, std::move(path)});
    }
    out_.mask = begin;
    out_.append(Op::Repeat, {begin});
    out_.mask = entry.mask;
    std::ranges::move(exits, std::back_inserter(jumps_));
    current_.mask = kNoId;
}

bool Paths::tentatively(const std::function<bool()>& attempt) {
    Path before = current_;
    const std::size_t jumps = jumps_.size();
    const std::size_t size = out_.size;
    if (attempt()) {
        return true;
    }
    jumps_.resize(jumps);
    out_.size = size;
    moveTo(std::move(before));
    return false;
}

Id Paths::finish(const void* target) {
    std::vector<Path> paths = takeJumps(target, 0);
    out_.mask = 0;
    return paths.empty() ? kNoId : out_.append(Op::Join, mapped(paths, &Path::mask));
}

}  // namespace shadelab::scalar
