#include "report/plot.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace l1qp {
namespace {

constexpr double width = 460;
constexpr double height = 260;
constexpr double plot_left = 84;
constexpr double plot_right = width - 28;
constexpr double top = 10;
constexpr double bottom = height - 42;
constexpr int wanted_ticks = 5;

/// Maps values to pixels, linearly or by decades.
class Axis {
 public:
  Axis(const std::vector<double>& values, double from, double to, bool is_count) : from_(from), to_(to) {
    // A linear axis will do unless it would squeeze a quarter of the values into its first hundredth.
    constexpr double spread_for_decades = 100;
    constexpr double widest_spread = 1e12;
    std::vector<double> sizes;
    for (const double value : values) {
      if (value != 0) sizes.push_back(std::abs(value));
    }
    std::ranges::sort(sizes);
    const double largest = sizes.empty() ? 0 : sizes.back();
    if (!is_count && largest > 0 && largest > spread_for_decades * sizes[sizes.size() / 4]) {
      unit_ = std::pow(10.0, std::floor(std::log10(std::max(sizes.front(), largest / widest_spread))));
    }
    low_ = stretch(std::ranges::min(values));
    high_ = stretch(std::ranges::max(values));
    if (high_ - low_ <= 1e-9 * largest && unit_ == 0) {
      const double room = is_count || largest == 0 ? 1 : largest / 10;
      low_ -= low_ == 0 ? 0 : room;
      high_ += room;
    }
    const double rough = (high_ - low_) / wanted_ticks;
    const double decade = std::pow(10.0, std::floor(std::log10(rough)));
    step_ = decade * (rough <= decade ? 1 : rough <= 2 * decade ? 2 : rough <= 5 * decade ? 5 : 10);
    if (unit_ > 0 || is_count) step_ = std::ceil(unit_ > 0 ? rough : step_);
    low_ = step_ * std::floor(low_ / step_);
    high_ = step_ * std::ceil(high_ / step_);
  }

  [[nodiscard]] double pixel(double value) const {
    return from_ + (to_ - from_) * (stretch(value) - low_) / (high_ - low_);
  }

  [[nodiscard]] std::vector<double> ticks() const {
    std::vector<double> values;
    for (long k = std::lround(low_ / step_); k <= std::lround(high_ / step_); ++k) {
      const double at = static_cast<double>(k) * step_;
      values.push_back(unit_ == 0 || k == 0 ? at : std::copysign(unit_ * std::pow(10.0, std::abs(at) - 1), at));
    }
    return values;
  }

  /// With enough digits to tell it from its neighbours.
  [[nodiscard]] std::string label(double tick) const {
    const double needed =
        unit_ > 0 || tick == 0 ? 0 : std::floor(std::log10(std::abs(tick))) - std::floor(std::log10(step_)) + 1;
    return fmt::format("{:.{}g}", tick, std::max(static_cast<int>(needed), 5));
  }

 private:
  /// On an axis of decades: linear within one unit of zero.
  [[nodiscard]] double stretch(double value) const {
    if (unit_ == 0) return value;
    return std::abs(value) <= unit_ ? value / unit_ : std::copysign(1 + std::log10(std::abs(value) / unit_), value);
  }

  double from_;
  double to_;
  double unit_ = 0;  // zero on a linear axis
  double low_ = 0;
  double high_ = 0;
  double step_ = 0;
};

bool is_finite(const Plot::Point& point) { return std::isfinite(point.x) && std::isfinite(point.y); }

std::string shading(const Plot& plot, const Axis& x) {
  std::string svg;
  for (std::size_t first = 0, end = 0; first < plot.points.size(); first = ++end) {
    while (end < plot.points.size() && plot.points[end].is_shaded) ++end;
    if (end == first) continue;
    const double from = std::max(plot_left, x.pixel(first > 0 ? plot.points[first - 1].x : plot.points[0].x - 1));
    svg += fmt::format(R"(<rect class="shade" x="{:.1f}" y="{}" width="{:.1f}" height="{}"/>)", from, top,
                       x.pixel(plot.points[end - 1].x) - from, bottom - top);
  }
  return svg;
}

std::string grid(const Axis& x, const Axis& y) {
  std::string svg;
  for (const double tick : x.ticks()) {
    svg += fmt::format(
        R"(<path class="grid" d="M{0:.1f} {1}V{2}"/><text x="{0:.1f}" y="{3}" text-anchor="middle">{4}</text>)",
        x.pixel(tick), top, bottom, bottom + 16, x.label(tick));
  }
  for (const double tick : y.ticks()) {
    svg += fmt::format(
        R"(<path class="grid" d="M{1} {0:.1f}H{2}"/><text x="{3}" y="{0:.1f}" dy="4" text-anchor="end">{4}</text>)",
        y.pixel(tick), plot_left, plot_right, plot_left - 6, y.label(tick));
  }
  return svg;
}

std::string line(const std::vector<Plot::Point>& points, std::size_t most_dots, const Axis& x, const Axis& y) {
  std::string steps;
  std::string dots;
  bool is_joined = false;
  for (const Plot::Point& point : points) {
    if (point.is_marked)
      dots += fmt::format(R"(<path class="mark" d="M{:.1f} {}V{}"/>)", x.pixel(point.x), top, bottom);
    if (is_finite(point)) {
      steps += fmt::format("{}{:.1f} {:.1f}", is_joined ? 'L' : 'M', x.pixel(point.x), y.pixel(point.y));
      if (points.size() <= most_dots)
        dots += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="2.5"/>)", x.pixel(point.x), y.pixel(point.y));
    }
    is_joined = is_finite(point);
  }
  return fmt::format(R"(<path class="line" d="{}"/>{})", steps, dots);
}

std::string lines(const Plot& plot, const Axis& x, const Axis& y) {
  constexpr std::size_t most_dots = 60;
  constexpr std::size_t colours = 6;
  std::string svg = line(plot.points, most_dots, x, y);
  for (std::size_t k = 0; k < plot.series.size(); ++k) {
    const double row = bottom - 16 * static_cast<double>(plot.series.size() - k) + 4;
    svg += fmt::format(
        R"(<g class="s{}">{}<circle cx="{}" cy="{}" r="4"/><text x="{}" y="{}" dy="4" text-anchor="end">{}</text></g>)",
        k % colours, line(plot.series[k].points, 0, x, y), plot_right - 10, row, plot_right - 20, row,
        plot.series[k].name);
  }
  return svg;
}

}  // namespace

std::string to_svg(const Plot& plot) {
  std::vector<double> xs;
  std::vector<double> ys;
  std::vector<Plot::Point> all = plot.points;
  for (const Plot::Series& series : plot.series) all.insert(all.end(), series.points.begin(), series.points.end());
  for (const Plot::Point& point : all) {
    if (std::isfinite(point.x)) xs.push_back(point.x);
    if (is_finite(point)) ys.push_back(point.y);
  }
  if (ys.empty()) return "";
  const Axis x(xs, plot_left, plot_right, plot.x_is_count);
  const Axis y(ys, bottom, top, false);
  return fmt::format(
      R"(<svg viewBox="0 0 {} {}" role="img" aria-label="{} against {}">{}{}{}<text x="{}" y="{}" text-anchor="middle">{}</text></svg>)",
      width, height, plot.y_label, plot.x_label, shading(plot, x), grid(x, y), lines(plot, x, y),
      (plot_left + plot_right) / 2, height - 6, plot.x_label);
}

}  // namespace l1qp
