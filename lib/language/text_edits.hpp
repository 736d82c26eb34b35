#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace shadelab::glsl {

/// Changes to a text, each placed by a view into it. They must not overlap. Lines stay where they are, as
/// long as no new text has a line end.
class TextEdits {
public:
    explicit TextEdits(std::string_view text) : text_(text) {}

    void replace(std::string_view piece, std::string by) {
        by.append(static_cast<std::size_t>(std::count(piece.begin(), piece.end(), '\n')), '\n');
        edits_.push_back(
            {static_cast<std::size_t>(piece.data() - text_.data()), piece.size(), std::move(by)});
    }
    /// From the start of one piece to the end of another.
    void erase(std::string_view first, std::string_view last) {
        replace({first.data(), static_cast<std::size_t>(last.data() - first.data()) + last.size()}, "");
    }
    void insertBefore(std::string_view piece, std::string text) {
        replace(piece.substr(0, 0), std::move(text));
    }
    void insertAfter(std::string_view piece, std::string text) {
        replace(piece.substr(piece.size()), std::move(text));
    }

    /// Insertions at one place keep the order in which they were made.
    [[nodiscard]] std::string result() {
        std::stable_sort(edits_.begin(), edits_.end(), [](const Edit& a, const Edit& b) {
            return std::pair(a.offset, a.length) < std::pair(b.offset, b.length);
        });
        std::string edited;
        std::size_t copied = 0;
        for (const Edit& edit : edits_) {
            edited.append(text_.substr(copied, std::max(edit.offset, copied) - copied)).append(edit.text);
            copied = std::max(copied, edit.offset + edit.length);
        }
        return edited.append(text_.substr(copied));
    }

private:
    struct Edit {
        std::size_t offset;
        std::size_t length;
        std::string text;
    };

    std::string_view text_;
    std::vector<Edit> edits_;
};

}  // namespace shadelab::glsl
