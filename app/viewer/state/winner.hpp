#pragma once

#include "export/hosts/host_table.hpp"
#include "technique/user_code.hpp"
#include "tune/tune.hpp"

namespace shadelab::viewer {

/// How the name of a model starts while its code is in no file.
constexpr std::string_view kUnsavedModel = "winner (not exported)";

inline bool isUnsaved(const Technique& technique) {
    return technique.model->name.starts_with(kUnsavedModel);
}

/// What tuning found, with a switch for each edit of the user's code. Every failure is an InputError.
class Winner {
public:
    /// `frame` is the one that was tuned, and `host`, which may be null, the program that it was tuned for.
    Winner(const TuneResult& result, const Technique& reference, Frame frame, Size size,
           const ExportHost* host);

    [[nodiscard]] const ExportHost* host() const { return host_; }
    [[nodiscard]] Size size() const { return size_; }
    /// What was measured, which is with all the edits.
    [[nodiscard]] const std::string& conclusion() const { return conclusion_; }

    [[nodiscard]] const std::vector<SourceEdit>& edits() const { return source_.edits; }
    [[nodiscard]] bool keeps(std::size_t edit) const { return kept_.at(edit); }
    [[nodiscard]] bool keepsAll() const { return std::ranges::count(kept_, false) == 0; }
    /// Changes nothing if it fails.
    void keep(std::size_t edit, bool isKept);

    /// With the edits that are kept, and as the host would run it.
    [[nodiscard]] const Technique& technique() const { return shown_; }
    /// From the user's code to that with the edits that are kept.
    [[nodiscard]] const std::string& diff() const { return diff_; }

    /// Afterwards technique() is read from the files.
    void exportTo(const std::filesystem::path& folder);
    /// What to do with the exported files. Empty until they hold the edits that are kept.
    [[nodiscard]] const std::string& instructions() const { return instructions_; }

private:
    void choose(std::vector<bool> kept);
    [[nodiscard]] bool isRewrittenForHost() const;

    std::optional<UserCode> code_;
    TunedSource source_;
    Technique best_;
    Frame frame_;
    Size size_;
    const ExportHost* host_;
    std::string conclusion_;

    std::vector<bool> kept_;
    TunedSource chosen_;
    Technique edited_;
    Technique shown_;
    std::string diff_;
    std::string instructions_;
};

/// The first shadelab-tuned-NNN that the working folder does not hold.
std::string freeExportFolder();

}  // namespace shadelab::viewer
