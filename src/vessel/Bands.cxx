#include "Bands.h"

#include "Lines.h"
#include "TubeMeasure.h"
#include "Tuning.h"

namespace fmlbr::detail
{
namespace
{

/** The points of the line that make one section. */
constexpr std::size_t Stride = 4;

/** The bands of one radius lie at these many offsets, from one wall on the line to the other. */
constexpr int Offsets = 9;

/** In pixels: how far to each side of a wall its levels are read. It hardly grows, or the reflex would reach it. */
double
GetWallWidth(double radius)
{
  return 2.0 + 0.5 * tuning::Leeway * radius;
}

struct Band
{
  double center;
  double radius;
};

/** The levels across a stretch of the line, averaged along it. */
class CrossSection
{
public:
  CrossSection(const GreyImage<2> & grey, float sign, const Tube<2> & tube, std::size_t first, double reach)
    : m_Step(std::max(1.0, reach / 32.0))
    , m_Half(static_cast<int>(reach / m_Step) + 1)
    , m_Integral(2 * m_Half + 2, 0.0)
  {
    const std::size_t end = std::min(first + Stride, tube.points.size());
    for (std::size_t i = first; i < end; ++i)
    {
      const Position<2> normal = Across<2>(GetTangent(grey, tube, i)).axes[0];
      double            sum = 0.0;
      for (int j = -m_Half; j <= m_Half; ++j)
      {
        sum += sign * m_Step * grey.Sample(grey.Step(tube.points[i], j * m_Step, normal));
        m_Integral[j + m_Half + 1] += sum / static_cast<double>(end - first);
      }
    }
  }

  /** The height of a band, which its lower wall mostly decides. If its middle sinks too far, it is two vessels. */
  double
  Measure(const Band & band) const
  {
    const double width = GetWallWidth(band.radius);
    const double inner = std::min(width, band.radius);
    const double first = band.center - band.radius;
    const double last = band.center + band.radius;
    const double before = Average(first - width, first);
    const double after = Average(last, last + width);
    const double middle = Average(band.center - 0.5 * inner, band.center + 0.5 * inner);
    const double a = Average(first, first + inner) - before;
    const double b = Average(last - inner, last) - after;
    const double walls = std::min(a, b) + 0.15 * std::abs(a - b);
    return std::min(walls, (middle - std::max(before, after)) / tuning::LumenBand);
  }

private:
  double
  Average(double first, double last) const
  {
    const auto integrate = [&](double offset) {
      const double at = std::clamp(offset / m_Step + m_Half + 0.5, 0.0, 2 * m_Half + 0.999);
      const auto   below = static_cast<std::size_t>(at);
      return m_Integral[below] + (at - static_cast<double>(below)) * (m_Integral[below + 1] - m_Integral[below]);
    };
    return (integrate(last) - integrate(first)) / (last - first);
  }

  double              m_Step;
  int                 m_Half;
  std::vector<double> m_Integral;
};

/** The band for each section with the greatest sum of heights, less a price for each move: Viterbi's algorithm. */
std::vector<std::size_t>
ChooseBands(const std::vector<Band> & bands, std::vector<std::vector<double>> sums)
{
  std::vector<double> prices;
  for (const auto & heights : sums)
  {
    prices.push_back(tuning::Stiffness * std::max(0.0, *std::max_element(heights.begin(), heights.end())));
  }
  const auto bestBefore = [&](std::size_t section, std::size_t band) {
    constexpr std::size_t reach = std::size_t{ 3 } * Offsets;
    std::pair             best{ sums[section - 1][band], band };
    for (std::size_t other = band - std::min(band, reach); other < std::min(band + reach, bands.size()); ++other)
    {
      const double move = std::max(std::abs(bands[other].center - bands[band].center),
                                   std::abs(bands[other].radius - bands[band].radius));
      best = std::max(best, { sums[section - 1][other] - prices[section] * move / (bands[band].radius + 1.0), other });
    }
    return best;
  };
  for (std::size_t section = 1; section < sums.size(); ++section)
  {
    for (std::size_t band = 0; band < bands.size(); ++band)
    {
      sums[section][band] += bestBefore(section, band).first;
    }
  }
  std::vector<std::size_t> chosen(sums.size(),
                                  std::max_element(sums.back().begin(), sums.back().end()) - sums.back().begin());
  for (std::size_t section = sums.size() - 1; section > 0; --section)
  {
    chosen[section - 1] = bestBefore(section, chosen[section]).second;
  }
  return chosen;
}

} // namespace

void
MoveToBands(const GreyImage<2> & grey, const Look & look, Tube<2> & tube)
{
  // One flank may be a sixth as wide as its vessel. A band as wide as the greatest radius mostly holds two.
  constexpr double flanks = 6.0;
  const auto [thinnest, widest] = std::minmax_element(tube.radii.begin(), tube.radii.end());
  const double      most = std::min(flanks * *widest, look.maximumRadius / tuning::Widening);
  std::vector<Band> bands;
  for (double radius = std::max({ 1.0, look.minimumRadius, *thinnest / flanks }); bands.empty() || radius < most;
       radius *= std::exp2(0.25))
  {
    for (int j = 0; j < Offsets; ++j)
    {
      bands.push_back({ radius * (2.0 * j / (Offsets - 1) - 1.0), radius });
    }
  }
  std::vector<std::vector<double>> heights;
  for (std::size_t i = 0; i < tube.points.size(); i += Stride)
  {
    const double       limit = std::min(bands.back().radius, flanks * tube.radii[i] + 1.0);
    const CrossSection section(grey, look.greySign, tube, i, 2.0 * limit + GetWallWidth(limit));
    auto &             row = heights.emplace_back();
    for (const Band & band : bands)
    {
      // Walls as low as the faintest vessel's do not move the line.
      const double move = std::min(std::abs(band.center) / tuning::ResolvedRadius, 1.0);
      row.push_back((band.radius <= limit ? section.Measure(band) * std::sqrt(GetWidthGain(band.radius)) : 0.0) -
                    move * look.faintest);
    }
  }
  const auto    chosen = ChooseBands(bands, std::move(heights));
  const Tube<2> rough = tube;
  for (std::size_t i = 0; i < tube.points.size(); ++i)
  {
    const std::size_t first = i - std::min(i, Stride);
    const std::size_t end = std::min(i + Stride + 1, tube.points.size());
    Band              mean{ 0.0, 0.0 };
    for (std::size_t k = first; k < end; ++k)
    {
      mean.center += bands[chosen[k / Stride]].center / static_cast<double>(end - first);
      mean.radius += bands[chosen[k / Stride]].radius / static_cast<double>(end - first);
    }
    tube.radii[i] = mean.radius;
    // The ends are clicks, or lie on another line.
    const Position<2> moved = grey.Step(rough.points[i], mean.center, Across<2>(GetTangent(grey, rough, i)).axes[0]);
    tube.points[i] = i == 0 || i + 1 == tube.points.size() ? rough.points[i] : moved;
  }
  tube = IsOpen(grey, tube) ? Subdivide(grey, tube) : rough;
}

} // namespace fmlbr::detail
