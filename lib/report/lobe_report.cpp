#include "report/lobe_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace shadelab {
namespace {

Series lobeSeries(const Lobes& lobes, std::size_t index, const std::vector<LobeSample>& samples) {
    Series series{lobes.curves[index].technique, {}, Series::Style::Line, static_cast<int>(index)};
    for (const LobeSample& sample : samples) {
        series.points.push_back({sample.degrees, sample.value});
    }
    return series;
}

std::vector<Series> magnitudesOf(std::vector<Series> all) {
    for (Series& series : all) {
        for (ChartPoint& point : series.points) {
            point.y = std::abs(point.y);
        }
    }
    return all;
}

/// The angles at which any lobe can be told from 0, widened to whole tens.
ChartRange litAngles(const Lobes& lobes) {
    constexpr double kVisibleShare = 0.003;
    ChartRange lit{90, -90};
    for (const Lobes::Curve& curve : lobes.curves) {
        const double least = kVisibleShare * std::abs(extremeOf(curve.samples).value);
        for (const LobeSample& sample : curve.samples) {
            if (std::abs(sample.value) > least) {
                lit = {std::min(lit.low, sample.degrees), std::max(lit.high, sample.degrees)};
            }
        }
    }
    if (lit.low >= lit.high) {
        return {-90, 90};
    }
    return {std::floor(lit.low / 10) * 10, std::ceil(lit.high / 10) * 10};
}

std::string sweptAngleTitle(LobeSweep sweep) {
    if (sweep == LobeSweep::Normal) {
        return "Normal, degrees from the half vector";
    }
    return fmt::format("{}, degrees from the normal", sweep == LobeSweep::Light ? "Light" : "Viewer");
}

std::string describeLobeSettings(const LobeSettings& settings) {
    const char* fixed = settings.sweep == LobeSweep::Light    ? "Viewer at -"
                        : settings.sweep == LobeSweep::Viewer ? "Light at -"
                                                              : "Light and viewer at ±";
    const Material& material = settings.material;
    return fmt::format(
        "{}{:g}° · shininess {:g} · roughness {:g} · metallic {:g} · diffuse {:g} · specular {:g}", fixed,
        settings.incidenceDegrees, material.shininess, material.roughness, material.metallic,
        material.diffuse.x, material.specular.x);
}

}  // namespace

Figure lobeFigure(const Lobes& lobes) {
    std::vector<Series> values;
    std::vector<Series> errors;
    for (std::size_t i = 0; i < lobes.curves.size(); ++i) {
        values.push_back(lobeSeries(lobes, i, lobes.curves[i].samples));
        if (i > 0) {
            errors.push_back(
                lobeSeries(lobes, i, lobeError(lobes.curves[0].samples, lobes.curves[i].samples)));
        }
    }
    const ChartAxis angle{sweptAngleTitle(lobes.settings.sweep), litAngles(lobes)};
    Figure figure{"Reflectance against angle", describeLobeSettings(lobes.settings)};
    figure.charts = {{"Lobe, polar", angle, {}, values, Chart::Kind::Polar},
                     {"Lobe", angle, {"Reflectance, cosine included"}, values}};
    if (!errors.empty()) {
        figure.charts.push_back(
            {"Absolute error, polar", angle, {}, magnitudesOf(errors), Chart::Kind::Polar});
        figure.charts.push_back({"Error", angle, {"Technique less the first"}, errors});
    }
    return figure;
}

TextTable lobeSummary(const Lobes& lobes) {
    TextTable table{{{"Technique"}}};
    for (const char* title : {"Peak", "at (deg)", "Width at half (deg)", "Largest error", "at (deg)"}) {
        table.columns.push_back({title, TextTable::Align::Right});
    }
    for (const Lobes::Curve& curve : lobes.curves) {
        const LobeSample peak = extremeOf(curve.samples);
        TextTable::Row row{curve.technique, fmt::format("{:.4f}", peak.value),
                           fmt::format("{:.1f}", peak.degrees),
                           fmt::format("{:.1f}", widthAtHalfPeak(curve.samples))};
        if (!table.rows.empty()) {
            const LobeSample worst = extremeOf(lobeError(lobes.curves.front().samples, curve.samples));
            row.insert(row.end(),
                       {fmt::format("{:+.4f}", worst.value), fmt::format("{:.1f}", worst.degrees)});
        }
        table.rows.push_back(row);
    }
    return table;
}

TextTable lobeValues(const Lobes& lobes) {
    TextTable table{{{"degrees"}}};
    for (const Lobes::Curve& curve : lobes.curves) {
        table.columns.push_back({curve.technique});
        for (std::size_t i = 0; i < curve.samples.size(); ++i) {
            if (i == table.rows.size()) {
                table.rows.push_back({fmt::format("{:g}", curve.samples[i].degrees)});
            }
            table.rows[i].push_back(fmt::format("{:g}", curve.samples[i].value));
        }
    }
    return table;
}

}  // namespace shadelab
