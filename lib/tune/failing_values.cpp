// Delta debugging: ever smaller runs of values are left out. A preset may have a hundred parameters, and each
// test draws two frames.
#include "tune/failing_values.hpp"

#include <algorithm>

namespace shadelab {

UniformValues fewestFailingValues(UniformValues values,
                                  const std::function<bool(const UniformValues&)>& fails) {
    for (auto run = std::ssize(values); run > 0; run = run > 1 ? (run + 1) / 2 : 0) {
        for (std::ptrdiff_t first = 0; first < std::ssize(values);) {
            UniformValues fewer = values;
            fewer.erase(std::next(fewer.begin(), first),
                        std::next(fewer.begin(), std::min(first + run, std::ssize(fewer))));
            if (fails(fewer)) {
                values = std::move(fewer);
            } else {
                first += run;
            }
        }
    }
    return values;
}

}  // namespace shadelab
