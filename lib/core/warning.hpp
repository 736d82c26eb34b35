#pragma once

#include <string>
#include <vector>

namespace shadelab {

/// Reports a problem that does not stop the work: to this thread's WarningCapture, or else to standard
/// error, where each message is shown once.
void warn(const std::string& message);

/// Collects this thread's warnings for as long as it lives.
class WarningCapture {
public:
    WarningCapture();
    ~WarningCapture();
    WarningCapture(const WarningCapture&) = delete;
    WarningCapture& operator=(const WarningCapture&) = delete;

    [[nodiscard]] const std::vector<std::string>& messages() const { return messages_; }

private:
    std::vector<std::string> messages_;
    std::vector<std::string>* outer_;
};

}  // namespace shadelab
