#include "Scene.h"

#include "TubeMeasure.h"

#include <numeric>
#include <set>
#include <sstream>
#include <stdexcept>

namespace fmlbr::detail
{
namespace
{

/** In pixels: what the pyramid's last level takes. */
constexpr double LargestRadius = 512.0;

/** A vessel may widen this much away from the place where it was measured. */
constexpr double Widening = 1.4142135623730951;

/** Radii up to this many pixels are always tried: a thin branch may lead through a wide trunk. */
constexpr double UsualRadius = 8.0;

/** A tube this many times stronger than the noise is no accident. */
template <std::size_t N>
constexpr double ClearFit = N == 2 ? 2.5 : 4.0;

/** Points decide the polarity alone if their tubes are this many times stronger in one than in the other. */
constexpr double ClearVote = 4.0;

/** A far wider tube must be this many times stronger. */
constexpr double LeapFactor = 3.0;

/** A tube at a point that is wider than the main vessels is shading, unless it has this share of their strength. */
constexpr double WideShare = 0.8;

/** One this many times wider is no group of them either, and needs only this share. */
constexpr double GroupRadii = 3.0;
constexpr double LoneShare = 0.5;

/** The main vessels set the contrast, up to this many times that at the points, lest their vessel pass for noise. */
constexpr double ContrastLead = 8.0;

/** A survey looks at this many blocks of each level. */
constexpr std::size_t SurveyedBlocks = 128;

void
Require(bool condition, const char * what, double value, const char * rule)
{
  if (!condition)
  {
    std::ostringstream message;
    message << "The " << what << " is " << value << ", but must be " << rule << '.';
    throw std::invalid_argument(message.str());
  }
}

float
SignOf(std::size_t polarity)
{
  return polarity == 0 ? 1.0F : -1.0F;
}

/** The strength that a stretch of tube in a block reaches, and its place. */
template <std::size_t N>
struct Peak
{
  float       strength{ 0.0F };
  Position<N> place{};

  /** The range of the block's grey levels. */
  float range{ 0.0F };
};

template <std::size_t N>
bool
IsStronger(const Peak<N> & a, const Peak<N> & b)
{
  return a.strength > b.strength;
}

/** Bright, then dark. */
template <std::size_t N>
std::array<Peak<N>, 2>
FindPeaks(const Pyramid<N> & pyramid, const TubeMeasure<N> & kernel, const Box<N> & box)
{
  // The best pixel of each short run: a spot fills only a few runs.
  constexpr std::ptrdiff_t run = 4;
  constexpr std::size_t    rank = 10;
  const Index<N> &         step = pyramid.GetStep(kernel.GetLevel());
  const Patch<N>           image = pyramid.Read(kernel.GetLevel(), box.Grown(kernel.GetMargin()));
  const Patch<N>           flux = kernel.ComputeFlux(image, box);
  const auto [low, high] = std::minmax_element(image.Channel(0), image.Channel(1));
  std::array<Peak<N>, 2> peaks{};
  for (std::size_t polarity = 0; polarity < 2; ++polarity)
  {
    const Patch<N>       tubes = kernel.Measure(flux, SignOf(polarity));
    std::vector<Peak<N>> bests;
    box.ForEachRow([&](const Index<N> & row) {
      const float * first = tubes.At(row);
      for (const float * end = first + box.GetSize()[0]; first < end; first += run)
      {
        const float * best = std::max_element(first, std::min(first + run, end));
        Index<N>      pixel = row;
        pixel[0] += best - tubes.At(row);
        for (std::size_t i = 0; i < N; ++i)
        {
          pixel[i] = std::min(pixel[i] * step[i], pyramid.GetImage().GetSize()[i] - 1);
        }
        bests.push_back(
          { pyramid.GetImage().IsOpen(pixel) ? *best : 0.0F, pyramid.GetImage().ToPlace(ToPosition(pixel)) });
      }
    });
    const auto ranked = bests.begin() + static_cast<std::ptrdiff_t>(std::min(rank, bests.size() - 1));
    std::partial_sort(bests.begin(), ranked + 1, bests.end(), IsStronger<N>);
    peaks[polarity] = { ranked->strength, ranked->place, *high - *low };
  }
  return peaks;
}

template <std::size_t N>
std::vector<Box<N>>
FollowLeads(std::vector<Peak<N>> leads, const Pyramid<N> & pyramid, int level)
{
  std::stable_sort(leads.begin(), leads.end(), IsStronger<N>);
  const Tiling<N>     tiling(pyramid.GetSize(level), BlockShift<N>);
  std::set<Index<N>>  seen;
  std::vector<Box<N>> boxes;
  for (const Peak<N> & lead : leads)
  {
    const Box<N> box = tiling.GetBox(pyramid.Find(level, lead.place));
    if (boxes.size() < SurveyedBlocks && seen.insert(box.first).second)
    {
      boxes.push_back(box);
    }
  }
  return boxes;
}

} // namespace

template <std::size_t N>
Scene<N>::Scene(const Scan<N> & scan, const Appearance & given)
  : m_Given(given)
  , m_Grey(scan, scan.grey)
  , m_Vesselness(scan.vesselness ? std::make_unique<Pyramid<N>>(scan, scan.vesselness) : nullptr)
  , m_Noise(GetGuide())
{
  const double limit = LargestRadius * GetGrey().GetLengthUnit();
  const char * range = "positive and at most 512 pixels, or 0 to have it found";
  Require(given.minimumRadius >= 0.0 && given.minimumRadius <= limit, "minimum radius", given.minimumRadius, range);
  Require(given.maximumRadius >= 0.0 && given.maximumRadius <= limit, "maximum radius", given.maximumRadius, range);
  Require(given.maximumRadius == 0.0 || given.maximumRadius >= given.minimumRadius,
          "maximum radius",
          given.maximumRadius,
          "at least the minimum radius");
  Require(given.contrast >= 0.0 && std::isfinite(given.contrast),
          "contrast",
          given.contrast,
          "positive, or 0 to have it found");
}

template <std::size_t N>
std::vector<double>
Scene<N>::ListRadii(double shareOfExtent) const
{
  Position<N> extent = GetGrey().ToPlace(ToPosition(GetGrey().GetSize()));
  std::sort(extent.begin(), extent.end());
  const double        unit = GetGrey().GetLengthUnit();
  const double        least = std::max(1.0, m_Given.minimumRadius / unit);
  const double        most = m_Given.maximumRadius > 0.0
                               ? m_Given.maximumRadius / unit
                               : std::clamp(shareOfExtent * extent[N - 2], UsualRadius, (N == 2 ? 96.0 : 48.0));
  std::vector<double> radii{ least };
  while (radii.back() * 1.4 <= most)
  {
    radii.push_back(least * std::exp2(0.5 * static_cast<double>(radii.size())));
  }
  return radii;
}

template <std::size_t N>
auto
Scene<N>::Probe(const Pyramid<N> & pyramid, const Position<N> & point) const -> Fits
{
  const Position<N> place = GetGrey().ToPlace(point);
  const Index<N>    pixel = pyramid.Find(0, place);
  const Patch<N>    noise = m_Noise.Read({ pixel, pixel });
  Fits              fits{};
  for (const double radius : ListRadii(0.25))
  {
    const Fit & best = fits[ChoosePolarity(fits[0].strength, fits[1].strength)];
    const bool  clear = best.strength > ClearFit<N> * *noise.At(pixel, 1) + 0.01;
    if (clear && radius > std::max(1.01 * UsualRadius, 2.1 * best.radius))
    {
      break;
    }
    const TubeMeasure<N> kernel(pyramid, radius);
    const int            level = kernel.GetLevel();
    const Index<N>       center = pyramid.Find(level, place);
    const Position<N>    spacing = pyramid.GetSpacing(level);
    const Box<N> box = Box<N>{ center, center }.Grown(FilledIndex<N>(3)).Within(Box<N>::OfSize(pyramid.GetSize(level)));
    const Patch<N> flux = kernel.ComputeFlux(pyramid.Read(level, box.Grown(kernel.GetMargin())), box);
    for (std::size_t polarity = 0; polarity < 2; ++polarity)
    {
      // A far wider tube round a thin one is mostly the shading of the background.
      const bool     leap = radius > std::max(1.01 * UsualRadius, 1.5 * fits[polarity].radius);
      double         toBeat = fits[polarity].strength * (leap ? LeapFactor : 1.0);
      const Patch<N> tubes = kernel.Measure(flux, SignOf(polarity));
      box.ForEach([&](const Index<N> & axis) {
        // The point may lie anywhere in the tube, but is likelier near its axis.
        double square = 0.0;
        for (std::size_t i = 0; i < N; ++i)
        {
          square += std::pow((static_cast<double>(axis[i]) * spacing[i] - place[i]) / (radius + 0.5 * spacing[i]), 2);
        }
        const double strength = *tubes.At(axis) * (1.0 - square * square);
        if (square < 1.0 && strength > toBeat)
        {
          fits[polarity] = { strength, radius };
          toBeat = strength;
        }
      });
    }
  }
  return fits;
}

template <std::size_t N>
auto
Scene<N>::SurveyImage(const Pyramid<N> & pyramid, const Runtime & runtime) const -> Fits
{
  // From coarse to fine, each level looks only where the one before saw most.
  Fits                 fits{};
  std::vector<Peak<N>> leads;
  std::vector<Box<N>>  boxes;
  std::size_t          blockCount = 0;
  int                  level = -1;
  const auto           radii = ListRadii(0.125);
  for (auto radius = radii.rbegin(); radius != radii.rend(); ++radius)
  {
    const TubeMeasure<N> kernel(pyramid, *radius);
    if (kernel.GetLevel() != level)
    {
      level = kernel.GetLevel();
      boxes = Tiling<N>(pyramid.GetSize(level), BlockShift<N>).List();
      blockCount = boxes.size();
      if (blockCount > SurveyedBlocks && !leads.empty())
      {
        boxes = FollowLeads(leads, pyramid, level);
      }
      leads.clear();
    }

    std::vector<std::array<Peak<N>, 2>> peaks(boxes.size());
    const auto measure = [&](std::int64_t item) { peaks[item] = FindPeaks(pyramid, kernel, boxes[item]); };
    runtime.ParallelFor(static_cast<std::int64_t>(boxes.size()), measure, 0.0, 0.0);
    for (std::size_t polarity = 0; polarity < 2; ++polarity)
    {
      std::vector<float> strengths;
      for (const auto & pair : peaks)
      {
        strengths.push_back(pair[polarity].strength);
        leads.push_back(pair[polarity]);
        // A block has about one vote, so that no single object decides, and less if its tubes are minor features.
        const double lead = (pair[polarity].strength - pair[1 - polarity].strength) / (pair[0].range + 0.01);
        fits[polarity].vote += lead > 0.0 ? lead * lead : 0.0;
      }
      std::sort(strengths.begin(), strengths.end(), std::greater<>());
      const std::size_t count = std::min({ 1 + blockCount / 20, std::size_t{ 20 }, strengths.size() });
      const double      strength =
        std::accumulate(strengths.data(), strengths.data() + count, 0.0) / static_cast<double>(count);
      Fit & fit = fits[polarity];

      if (strength > fit.strength)
      {
        fit.strength = strength;
        fit.radius = *radius;
      }
    }
  }
  return fits;
}

template <std::size_t N>
std::size_t
Scene<N>::ChoosePolarity(double bright, double dark) const
{
  return (m_Given.polarity == Polarity::Automatic ? dark > bright : m_Given.polarity == Polarity::Dark) ? 1 : 0;
}

template <std::size_t N>
Look
Scene<N>::Complete(std::size_t greyPolarity, const Fit & fit) const
{
  // Rounded, so that a change of units gives the very same radii.
  const auto toPixels = [&](double length) -> double { return static_cast<float>(length / GetGrey().GetLengthUnit()); };

  Look look;
  look.greySign = SignOf(greyPolarity);
  look.sign = m_Vesselness ? 1.0F : look.greySign;
  look.maximumRadius = m_Given.maximumRadius > 0.0 ? toPixels(m_Given.maximumRadius)
                                                   : std::clamp(Widening * fit.radius, UsualRadius, LargestRadius);
  look.minimumRadius =
    m_Given.minimumRadius > 0.0 ? toPixels(m_Given.minimumRadius) : std::min(1.0, look.maximumRadius);
  look.contrast =
    static_cast<float>(m_Given.contrast > 0.0 ? m_Given.contrast / GetGuide().GetImage().GetGreyUnit() : fit.strength);
  return look;
}

template <std::size_t N>
Look
Scene<N>::LookAt(const std::vector<Position<N>> & points, std::size_t leading)
{
  std::array<double, 2> votes{};
  for (const Position<N> & point : points)
  {
    auto [probe, isNew] = m_Probes.try_emplace(point);
    if (isNew)
    {
      const Fits grey = Probe(m_Grey, point);
      probe->second = { grey, m_Vesselness ? Probe(*m_Vesselness, point) : grey };
    }
    votes[0] += probe->second[0][0].strength;
    votes[1] += probe->second[0][1].strength;
  }
  // In 2D a reflex, a shadow or the ground between two vessels is a tube too, and a survey costs little.
  if (N == 2 && !m_Survey)
  {
    const Fits grey = SurveyImage(m_Grey, {});
    m_Survey = { grey, m_Vesselness ? SurveyImage(*m_Vesselness, {}) : grey };
  }
  if (m_Survey && ClearVote * std::min(votes[0], votes[1]) > std::max(votes[0], votes[1]))
  {
    const Fits & grey = (*m_Survey)[0];
    votes = { votes[0] * (grey[0].vote + 1e-6), votes[1] * (grey[1].vote + 1e-6) };
  }
  const std::size_t polarity = ChoosePolarity(votes[0], votes[1]);
  const std::size_t guidePolarity = m_Vesselness ? 0 : polarity;
  const Fit         trunks = m_Survey ? (*m_Survey)[1][guidePolarity] : Fit{};
  Fit               all{ 0.0, trunks.radius };
  double            narrowest = LargestRadius;
  for (std::size_t i = 0; i < points.size(); ++i)
  {
    const Fit &  fit = m_Probes.at(points[i])[1][guidePolarity];
    const double share = fit.radius > GroupRadii * trunks.radius ? LoneShare : WideShare;
    all.radius = std::max(all.radius, fit.strength >= share * trunks.strength ? fit.radius : 1.0);
    all.strength += i < leading ? fit.strength / static_cast<double>(leading) : 0.0;
    narrowest = std::min(narrowest, fit.radius);
  }
  // What all the points show is no accident.
  all.radius = std::max(all.radius, narrowest);
  all.strength = m_Survey ? std::min(trunks.strength, ContrastLead * all.strength) : all.strength;
  return Complete(polarity, all);
}

template <std::size_t N>
Look
Scene<N>::Survey(const Runtime & runtime) const
{
  const bool        known = m_Given.maximumRadius > 0.0 && m_Given.contrast > 0.0;
  const bool        needsGrey = m_Given.polarity == Polarity::Automatic || (!known && !m_Vesselness);
  const Fits        grey = needsGrey ? SurveyImage(m_Grey, runtime) : Fits{};
  const std::size_t polarity = ChoosePolarity(grey[0].vote, grey[1].vote);
  return Complete(polarity, m_Vesselness && !known ? SurveyImage(*m_Vesselness, runtime)[0] : grey[polarity]);
}

template <std::size_t N>
Appearance
Scene<N>::Describe(const Look & look) const
{
  const double unit = GetGrey().GetLengthUnit();
  return { look.greySign > 0.0F ? Polarity::Bright : Polarity::Dark,
           look.minimumRadius * unit,
           look.maximumRadius * unit,
           look.contrast * GetGuide().GetImage().GetGreyUnit() };
}

template class Scene<2>;
template class Scene<3>;

} // namespace fmlbr::detail
