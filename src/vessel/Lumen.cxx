#include "Lumen.h"

#include <numeric>

namespace fmlbr::detail
{
namespace
{

/** The points of the line that make one section. */
constexpr std::size_t Stride = 4;

/** The bands are these many radii an octave, each at these many offsets, from one wall on the line to the other. */
constexpr int RadiiPerOctave = 4;
constexpr int Offsets = 9;

/** A band may be this many times wider than the line's own radius. */
constexpr double BandWidening = 4.0;

/** The greatest radius leaves room beyond the main vessels. A band past this share of it mostly holds two of them. */
constexpr double WidestShare = 0.75;

/** A wall's height is measured over this many pixels and radii on each side of it. */
constexpr double WallPixels = 1.5;
constexpr double WallRadii = 0.4;

/** The middle may sink to this share of the walls' height. Below it, these are two vessels. */
constexpr double LeastMiddle = 0.3;

/** What it costs to move a wall by a radius, in sections with the usual height. */
constexpr double Stiffness = 1.5;

struct Band
{
  double center;
  double radius;
};

/** The levels across a stretch of the line, averaged along it. */
class Section
{
public:
  Section(const Station<2> *                 stations,
          const std::array<Position<2>, 1> * normals,
          std::size_t                        count,
          double                             reach,
          const GreyImage<2> &               grey,
          float                              sign)
    : m_Step(std::max(1.0, reach / 32.0))
    , m_Half(static_cast<int>(reach / m_Step) + 1)
  {
    for (int j = -m_Half; j <= m_Half; ++j)
    {
      double sum = 0.0;
      for (std::size_t i = 0; i < count; ++i)
      {
        sum += grey.Sample(AddScaled(stations[i].place, j * m_Step, normals[i][0]));
      }
      m_Integral.push_back(m_Integral.back() + sign * m_Step * sum / static_cast<double>(count));
    }
  }

  /** The height of a band over its surroundings, which its lower wall mostly decides. */
  double
  Measure(const Band & band) const
  {
    const double width = WallPixels + WallRadii * band.radius;
    const double inner = std::min(width, band.radius);
    const double first = band.center - band.radius;
    const double last = band.center + band.radius;
    const double before = Average(first - width, first);
    const double after = Average(last, last + width);
    const double middle = Average(band.center - 0.3 * band.radius, band.center + 0.3 * band.radius);
    const double a = Average(first, first + inner) - before;
    const double b = Average(last - inner, last) - after;
    return std::min(std::min(a, b) + 0.25 * std::abs(a - b), (middle - std::max(before, after)) / LeastMiddle);
  }

private:
  double
  Integrate(double offset) const
  {
    const double at = std::clamp(offset / m_Step + m_Half + 0.5, 0.0, 2 * m_Half + 0.999);
    const auto   below = static_cast<std::size_t>(at);
    return m_Integral[below] + (at - static_cast<double>(below)) * (m_Integral[below + 1] - m_Integral[below]);
  }

  double
  Average(double first, double last) const
  {
    return (Integrate(last) - Integrate(first)) / (last - first);
  }

  double              m_Step;
  int                 m_Half;
  std::vector<double> m_Integral{ 0.0 };
};

std::vector<Band>
ListBands(double least, double most)
{
  std::vector<Band> bands;
  for (int k = 0; k <= std::lround(RadiiPerOctave * std::log2(most / least)); ++k)
  {
    const double radius = least * std::exp2(static_cast<double>(k) / RadiiPerOctave);
    for (int j = 0; j < Offsets; ++j)
    {
      bands.push_back({ radius * (2.0 * j / (Offsets - 1) - 1.0), radius });
    }
  }
  return bands;
}

/** The band for each section with the greatest sum of heights, less the cost of the moves: Viterbi's algorithm. */
std::vector<std::size_t>
ChooseBands(const std::vector<Band> &        bands,
            std::vector<std::vector<double>> sums,
            const std::vector<double> &      usualHeights)
{
  constexpr std::size_t reach = std::size_t{ 3 } * Offsets;
  const auto            bestBefore = [&](std::size_t section, std::size_t band) {
    const double price = Stiffness * usualHeights[section] / (bands[band].radius + 1.0);
    std::pair    best{ -std::numeric_limits<double>::max(), band };
    for (std::size_t other = band - std::min(band, reach); other < std::min(band + reach, bands.size()); ++other)
    {
      const double move = std::max(std::abs(bands[other].center - bands[band].center),
                                   std::abs(bands[other].radius - bands[band].radius));
      const double sum = sums[section - 1][other] - 2.0 * price * move;
      best = sum > best.first ? std::pair{ sum, other } : best;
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
FindLumen(Curve<2> & curve, const GreyImage<2> & grey, const Look & look)
{
  const auto byRadius = [](const Station<2> & a, const Station<2> & b) { return a.radius < b.radius; };
  const auto [thinnest, widest] = std::minmax_element(curve.begin(), curve.end(), byRadius);
  const double least = std::max({ 1.0, look.minimumRadius, thinnest->radius / BandWidening });
  const double limit = std::min(BandWidening * widest->radius, WidestShare * look.maximumRadius);
  const auto   bands = ListBands(least, std::max(least, limit));
  const auto   normals = ListNormals(curve);

  std::vector<std::vector<double>> heights;
  std::vector<double>              greatest;
  for (std::size_t i = 0; i < curve.size(); i += Stride)
  {
    const double  most = std::min(bands.back().radius, BandWidening * curve[i].radius + 1.0);
    const Section section(&curve[i],
                          &normals[i],
                          std::min(Stride, curve.size() - i),
                          (2.0 + WallRadii) * most + WallPixels,
                          grey,
                          look.greySign);
    auto &        row = heights.emplace_back();
    for (const Band & band : bands)
    {
      row.push_back(band.radius <= most ? section.Measure(band) : 0.0);
    }
    greatest.push_back(std::max(0.0, *std::max_element(row.begin(), row.end())));
  }
  // Rounding makes walls in a flat image.
  if (*std::max_element(greatest.begin(), greatest.end()) < 1e-4)
  {
    return;
  }
  const auto chosen = ChooseBands(bands, std::move(heights), SmoothValues(greatest, std::vector(greatest.size(), 5.0)));

  std::vector<double> centers;
  std::vector<double> radii;
  for (std::size_t i = 0; i < curve.size(); ++i)
  {
    centers.push_back(bands[chosen[i / Stride]].center);
    radii.push_back(bands[chosen[i / Stride]].radius);
  }
  const std::vector<double> widths(curve.size(), Stride);
  centers = SmoothValues(centers, widths);
  radii = SmoothValues(radii, widths);
  for (std::size_t i = 0; i < curve.size(); ++i)
  {
    curve[i].place = AddScaled(curve[i].place, centers[i], normals[i][0]);
    curve[i].radius = radii[i];
  }
}

} // namespace fmlbr::detail
