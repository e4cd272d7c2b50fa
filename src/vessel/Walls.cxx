#include "Walls.h"

#include "Lumen.h"

namespace fmlbr::detail
{
namespace
{

constexpr int Samples = 24;

/** How often the circles are fitted. In 2D the lumen is found first. */
template <std::size_t N>
constexpr int Passes = N == 2 ? 2 : 3;

/** A radius from the field is believed in full from this evidence on. */
constexpr double ClearEvidence = 2.0;

/** In 2D, a section this share wider than its neighbours counts half: it has met another vessel. */
constexpr double Bulge = 0.2;

/** The variance of a wall that is only sampled, not blurred, in squared pixels. */
constexpr double SharpVariance = 1.0;

/** How far a wall may be from where it is expected, as a standard deviation of the logarithm. */
constexpr double WallSpread = 0.5;

/** Widths of the smoothing along the vessel, in pixels and in radii. A 2D section has only two rays, and needs more. */
constexpr double ProfileWidth2 = 2.0;
constexpr double ProfileWidth3 = 1.0;
constexpr double RadiusWidth2 = 3.0;
constexpr double RadiusWidth3 = 1.0;
constexpr double RadiusShare = 0.3;
constexpr double AxisWidth = 2.0;
constexpr double AxisShare = 0.7;

/** In 2D the radii are then smoothed this much more, except where that would change them this many times more than it
 * usually does. */
constexpr double CalmWidth = 25.0;
constexpr double CalmShare = 2.0;
constexpr double ClearDeparture = 10.0;

/** Where no walls are seen the line only follows noise, and is smoothed this much more. */
constexpr double GapWidth = 8.0;

using Profile = std::array<float, Samples>;

template <std::size_t N>
using Section = std::array<Profile, RayCount<N>>;

double
GetSampleStep(double radius)
{
  return (2.0 * radius + 2.5) / (Samples - 1);
}

struct Wall
{
  double distance{ 0.0 };
  double slope{ 0.0 };

  /** The standard deviation of its blur. */
  double blur{ 0.0 };
};

Wall
FindWall(const Profile & profile, double radius)
{
  const double step = GetSampleStep(radius);
  const auto   at = [&](int j) { return profile[std::clamp(j, 0, Samples - 1)]; };
  Profile      slopes{};
  int          best = 0;
  double       bestScore = 0.0;
  float        lowest = profile[0];
  float        rise = 0.0F;
  for (int j = 1; j < Samples - 1; ++j)
  {
    slopes[j] = 2.0F * (at(j - 1) - at(j + 1)) + at(j - 2) - at(j + 2);
    // Behind a valley lies the far wall of a neighbour.
    if (j * step > 0.6 * radius)
    {
      lowest = std::min(lowest, profile[j]);
      rise = std::max(rise, profile[j] - lowest);
    }
    else
    {
      lowest = profile[j];
    }
    const double surprise = std::log((j * step + 0.5) / (radius + 0.5)) / WallSpread;
    const double score = (slopes[j] - 4.0F * rise) / (1.0 + surprise * surprise);
    if (score > bestScore)
    {
      best = j;
      bestScore = score;
    }
  }
  if (best == 0)
  {
    return { radius, 0.0 };
  }
  for (const int side : { -1, 1 })
  {
    while (slopes[best + side] > slopes[best])
    {
      best += side;
    }
  }
  const float level = 0.5F * slopes[best];
  double      total = level;
  double      moment = level * static_cast<float>(best);
  for (const int side : { -1, 1 })
  {
    for (int j = best + side; slopes[j] > level && slopes[j] <= slopes[best]; j += side)
    {
      total += slopes[j] - level;
      moment += (slopes[j] - level) * static_cast<float>(j);
    }
  }
  // The part of a Gaussian above half its height has 0.73 times height times deviation as its area.
  return { step * moment / total, slopes[best] / step, step * total / (0.73 * slopes[best]) };
}

/** A circle across the curve: its center along the normals, and how sharp its walls are. */
struct Circle
{
  Position<2> center{};
  double      radius{ 0.0 };
  double      trust{ 0.0 };

  /** Of the walls; measured in 2D only. */
  double blur{ 0.0 };
};

Circle
FitCircle(const std::array<Wall, 2> & walls)
{
  return { { 0.5 * (walls[0].distance - walls[1].distance), 0.0 },
           0.5 * (walls[0].distance + walls[1].distance),
           std::min(walls[0].slope, walls[1].slope),
           0.5 * (walls[0].blur + walls[1].blur) };
}

/** Rays that find no wall, or run into a branch, count for little. */
Circle
FitCircle(const std::array<Wall, RayCount<3>> & walls)
{
  constexpr std::size_t          count = RayCount<3>;
  std::array<double, count>      slopes{};
  std::array<double, count>      distances{};
  std::array<Position<2>, count> points{};
  for (std::size_t k = 0; k < count; ++k)
  {
    const Position<3> ray = GetRay<3>({ { { 1.0, 0.0, 0.0 }, { 0.0, 1.0, 0.0 } } }, k);
    points[k] = { walls[k].distance * ray[0], walls[k].distance * ray[1] };
    slopes[k] = walls[k].slope;
    distances[k] = walls[k].distance;
  }
  std::sort(slopes.begin(), slopes.end());
  std::sort(distances.begin(), distances.end());
  Circle circle{ {}, distances[count / 2], slopes[count / 4] };
  double flattening = 0.0;
  for (int iteration = 0; iteration < 8 && slopes[count / 2] > 0.0; ++iteration)
  {
    Position<2> pull{};
    Position<2> oval{};
    double      growth = 0.0;
    double      total = 0.0;
    for (std::size_t k = 0; k < count; ++k)
    {
      const Position<2> spoke = Subtract(points[k], circle.center);
      const double      miss = Norm(spoke) - circle.radius;
      const double      sharp = std::min(1.0, walls[k].slope / slopes[count / 2]);
      const double      weight = sharp * sharp / (1.0 + std::pow(miss / (0.3 + 0.15 * circle.radius), 2));
      pull = AddScaled(pull, weight * miss / (Norm(spoke) + 1e-9), spoke);
      oval = AddScaled(oval,
                       weight * miss / (Dot(spoke, spoke) + 1e-9),
                       { spoke[0] * spoke[0] - spoke[1] * spoke[1], 2.0 * spoke[0] * spoke[1] });
      growth += weight * miss;
      total += weight;
    }
    circle.center = AddScaled(circle.center, 1.0 / total, pull);
    circle.radius += growth / total;
    flattening = 2.0 * Norm(oval) / total;
  }
  // As in vmtk, the radius is that of the largest circle inside.
  circle.radius -= std::min(flattening, 0.3 * circle.radius);
  return circle;
}

template <std::size_t N>
std::vector<Circle>
MeasureCircles(const Curve<N> &                                    curve,
               const std::vector<std::array<Position<N>, N - 1>> & normals,
               const GreyImage<N> &                                grey,
               float                                               sign)
{
  std::vector<Section<N>> sections(curve.size());
  for (std::size_t i = 0; i < curve.size(); ++i)
  {
    const double step = GetSampleStep(curve[i].radius);
    for (std::size_t ray = 0; ray < RayCount<N>; ++ray)
    {
      const Position<N> direction = GetRay<N>(normals[i], ray);
      for (int j = 0; j < Samples; ++j)
      {
        sections[i][ray][j] = sign * grey.Sample(AddScaled(curve[i].place, j * step, direction));
      }
    }
  }

  const double        width = N == 2 ? ProfileWidth2 : ProfileWidth3;
  const auto          reach = static_cast<std::size_t>(2.0 * width);
  std::vector<Circle> circles;
  for (std::size_t i = 0; i < curve.size(); ++i)
  {
    Section<N> mean{};
    float      total = 0.0F;
    for (std::size_t k = i - std::min(i, reach); k < std::min(i + reach + 1, curve.size()); ++k)
    {
      const auto weight =
        static_cast<float>(std::exp(-0.5 * std::pow((static_cast<double>(k) - static_cast<double>(i)) / width, 2)));
      for (std::size_t ray = 0; ray < RayCount<N>; ++ray)
      {
        mean[ray] = AddScaled(mean[ray], weight, sections[k][ray]);
      }
      total += weight;
    }
    std::array<Wall, RayCount<N>> walls{};
    for (std::size_t ray = 0; ray < RayCount<N>; ++ray)
    {
      walls[ray] = FindWall(mean[ray], curve[i].radius);
      // Rounding makes slopes in a flat image.
      walls[ray] = walls[ray].slope > 1e-4 * total
                     ? Wall{ walls[ray].distance, walls[ray].slope / total, walls[ray].blur }
                     : Wall{ curve[i].radius, 0.0 };
    }
    circles.push_back(FitCircle(walls));
  }
  return circles;
}

/** The calm radii, but the fine ones where they clearly differ, as at a stenosis. */
std::vector<double>
KeepClearChanges(const std::vector<double> & fine, std::vector<double> calm)
{
  std::vector<double> departures(fine.size());
  std::transform(
    fine.begin(), fine.end(), calm.begin(), departures.begin(), [](double a, double b) { return std::abs(a - b); });
  const auto usual = departures.begin() + static_cast<std::ptrdiff_t>(departures.size() / 3);
  std::nth_element(departures.begin(), usual, departures.end());
  for (std::size_t i = 0; i < fine.size(); ++i)
  {
    const double clearness = std::pow((fine[i] - calm[i]) / (ClearDeparture * *usual + 1e-6), 4);
    calm[i] += (fine[i] - calm[i]) * clearness / (1.0 + clearness);
  }
  return calm;
}

/** Returns how far the walls are believed at each point, from 0 to 1. */
template <std::size_t N>
std::vector<double>
MoveToCircles(Curve<N> & curve, const GreyImage<N> & grey, const Look & look, bool last)
{
  const auto          normals = ListNormals(curve);
  const auto          circles = MeasureCircles(curve, normals, grey, look.greySign);
  const std::size_t   count = curve.size();
  std::vector<double> radii(count);
  std::vector<double> weights(count);
  for (std::size_t i = 0; i < count; ++i)
  {
    radii[i] = circles[i].radius;
    if (last)
    {
      // A band has a variance of a third of its squared radius, and the blur adds its own.
      const double widening = 3.0 * std::max(0.0, circles[i].blur * circles[i].blur - SharpVariance);
      radii[i] = std::sqrt(std::max(0.25 * radii[i] * radii[i], radii[i] * radii[i] - widening));
    }
    weights[i] = circles[i].trust * circles[i].trust + 1e-12;
  }
  // Where walls are far fainter than nearby, at a junction or a gap, the neighbours decide.
  const auto          wide = ListWidths(curve, N == 2 ? 15.0 : 6.0, 2.0);
  const auto          usualWeights = SmoothValues(weights, wide);
  const auto          usualRadii = SmoothValues(radii, wide, weights);
  std::vector<double> belief(count);
  for (std::size_t i = 0; i < count; ++i)
  {
    belief[i] = weights[i] / (weights[i] + (N == 2 ? 0.2 : 0.05) * usualWeights[i]);
    if constexpr (N == 2)
    {
      belief[i] /= 1.0 + std::pow(std::max(0.0, radii[i] / usualRadii[i] - 1.0) / Bulge, 2);
    }
    radii[i] = usualRadii[i] + belief[i] * (radii[i] - usualRadii[i]);
  }
  radii = SmoothValues(radii, ListWidths(curve, N == 2 ? RadiusWidth2 : RadiusWidth3, RadiusShare), belief);
  if (N == 2 && last)
  {
    radii = KeepClearChanges(radii, SmoothValues(radii, ListWidths(curve, CalmWidth, CalmShare), belief));
  }
  for (std::size_t i = 0; i < count; ++i)
  {
    for (std::size_t k = 0; k + 1 < N; ++k)
    {
      curve[i].place = AddScaled(curve[i].place, belief[i] * circles[i].center[k], normals[i][k]);
    }
    curve[i].radius = std::clamp(radii[i], 0.5 * look.minimumRadius, 1.5 * look.maximumRadius);
  }
  return belief;
}

/** Where the fitted curve leaves the mask, goes back to the rough one, point for point by their distances. */
template <std::size_t N>
Curve<N>
KeepInMask(const Curve<N> & fitted, const Curve<N> & rough, const GreyImage<N> & grey)
{
  bool open = grey.IsOpen(NearestIndex(grey.ToIndex(fitted.front().place)));
  for (std::size_t i = 1; i < fitted.size() && open; ++i)
  {
    open = grey.IsOpen(fitted[i - 1].place, fitted[i].place);
  }
  if (open)
  {
    return fitted;
  }
  Curve<N>    result = rough;
  std::size_t next = 0;
  for (std::size_t i = 0; i < rough.size(); ++i)
  {
    while (next + 1 < fitted.size() && fitted[next].distance < rough[i].distance)
    {
      ++next;
    }
    result[i].radius = fitted[next].radius;
    const Position<N> & place = fitted[next].place;
    if (i > 0 && i + 1 < rough.size() && grey.IsOpen(result[i - 1].place, place) &&
        grey.IsOpen(place, rough[i + 1].place))
    {
      result[i].place = place;
    }
  }
  return result;
}

} // namespace

template <std::size_t N>
Curve<N>
SettleRadii(Curve<N> curve, const VesselField<N> & field)
{
  std::vector<double> radii;
  std::vector<double> beliefs;
  for (const Station<N> & station : curve)
  {
    radii.push_back(station.radius);
    beliefs.push_back(std::pow(std::min(1.0, field.Near(station.place).evidence / ClearEvidence), 4));
  }
  const auto usual = SmoothValues(radii, std::vector(curve.size(), 8.0), beliefs);
  for (std::size_t i = 0; i < curve.size(); ++i)
  {
    curve[i].radius = usual[i] + beliefs[i] * (radii[i] - usual[i]);
  }
  return curve;
}

template <std::size_t N>
Curve<N>
FitToWalls(const Curve<N> & rough, const GreyImage<N> & grey, const Look & look, bool pinFirst, bool pinLast)
{
  Curve<N>            curve = Resample(rough);
  std::vector<double> radii;
  for (const Station<N> & station : curve)
  {
    radii.push_back(station.radius);
  }
  radii = SmoothValues(radii, ListWidths(curve, N == 2 ? 6.0 : 2.0, 1.0));
  for (std::size_t i = 0; i < curve.size(); ++i)
  {
    curve[i].radius = radii[i];
  }
  const Position<N> farCorner = grey.ToPlace(ToPosition(Box<N>::OfSize(grey.GetSize()).last));
  const auto        tidy = [&](const std::vector<double> & beliefs = {}) {
    auto       widths = ListWidths(curve, AxisWidth, AxisShare);
    const auto believed = SmoothValues(beliefs, std::vector(beliefs.size(), 3.0));
    for (std::size_t i = 0; i < believed.size(); ++i)
    {
      widths[i] += GapWidth * std::pow(1.0 - believed[i], 2);
    }
    SmoothPlaces(curve, widths);
    for (Station<N> & station : curve)
    {
      for (std::size_t i = 0; i < N; ++i)
      {
        station.place[i] = std::clamp(station.place[i], 0.0, farCorner[i]);
      }
    }
    curve = Resample(Unknot(curve));
  };
  tidy();
  if constexpr (N == 2)
  {
    FindLumen(curve, grey, look);
    tidy();
  }
  for (int pass = 1; pass <= Passes<N>; ++pass)
  {
    tidy(MoveToCircles(curve, grey, look, pass == Passes<N>));
  }
  if (pinFirst)
  {
    PullEnd(curve, false, rough.front().place);
  }
  if (pinLast)
  {
    PullEnd(curve, true, rough.back().place);
  }
  return KeepInMask(Resample(curve), rough, grey);
}

template Curve<2>
SettleRadii(Curve<2>, const VesselField<2> &);
template Curve<3>
SettleRadii(Curve<3>, const VesselField<3> &);
template Curve<2>
FitToWalls(const Curve<2> &, const GreyImage<2> &, const Look &, bool, bool);
template Curve<3>
FitToWalls(const Curve<3> &, const GreyImage<3> &, const Look &, bool, bool);

} // namespace fmlbr::detail
