#pragma once

#include <functional>
#include <memory>

#include "language/scalar/builder.hpp"

namespace shadelab::scalar {

/// The lanes that have come one way through the code, and what their variables hold.
struct Path {
    Id mask = 0;                                  ///< kNoId if no lane can be here.
    std::vector<std::shared_ptr<Ids>> variables;  ///< Null where one is out of scope.

    [[nodiscard]] bool isDead() const { return mask == kNoId; }
};

/// Turns structured control flow into masks. A variable is named by any address, and so is a jump's target.
class Paths {
public:
    explicit Paths(Builder& out) : out_(out) {}

    [[nodiscard]] bool isDead() const { return current_.isDead(); }

    /// Null for a variable that is not in scope.
    [[nodiscard]] const Ids* find(const void* variable);
    void set(const void* variable, Ids values);
    Ids& change(const void* variable);
    void forget(const void* variable);

    /// Runs each function for its side of a condition, and joins the two sides.
    void branch(Id condition, const std::function<void()>& whenTrue, const std::function<void()>& whenFalse);
    /// Runs `body`, and then takes in the lanes that have jumped to `target`.
    void block(const void* target, const std::function<void()>& body);
    void jump(const void* target);
    /// Takes in the lanes that have jumped to `target` within the innermost block.
    void land(const void* target);
    /// Repeats `body`, which may change these variables, until every lane has jumped out.
    void loop(const std::vector<const void*>& changed, const std::function<void()>& body);

    /// Undoes all that `attempt` did if it returns false. Its instructions remain as dead code.
    bool tentatively(const std::function<bool()>& attempt);

    /// The mask of the lanes that have jumped to a target where they never land, or kNoId.
    Id finish(const void* target);

private:
    struct Jump {
        const void* target;
        Path path;
    };
    /// Where a block or a branch began.
    struct Entry {
        Id mask = 0;
        std::size_t jumps = 0;
    };

    std::shared_ptr<Ids>& slotOf(const void* variable);
    void moveTo(Path path);
    Id narrowed(Id mask, Id condition);
    std::vector<Path> takeJumps(const void* target, std::size_t first);
    /// All of `entry`'s lanes are among the paths if `isWhole`. A `condition` tells the first from the
    /// second.
    Path merged(std::vector<Path> paths, Id entry, bool isWhole, Id condition = kNoId);

    Builder& out_;
    Path current_;
    std::unordered_map<const void*, std::size_t> slots_;
    std::vector<Jump> jumps_;  ///< Those that have not landed yet.
    std::vector<Entry> blocks_{Entry()};
};

}  // namespace shadelab::scalar
