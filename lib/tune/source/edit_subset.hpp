#pragma once

#include "rewrite/sites.hpp"
#include "tune/tune.hpp"

// Tuned code with only some of its edits.
namespace shadelab {

/// What an edit did at one site. An edit may make several, and other edits may come between them.
struct SiteChange {
    std::size_t edit = 0;
    std::size_t site = 0;
    Setting after;
    bool isRefit = false;  ///< It only adjusts what other edits did.
};

/// Gives the texts for a choice among the edits of `earlier`, which led to `code`, and those of `changes`.
TunedSource::TextsWith subsetsOfEdits(std::shared_ptr<const UserCode> code,
                                      std::shared_ptr<const EditableCode> editable, TunedSource earlier,
                                      std::vector<SiteChange> changes);

}  // namespace shadelab
