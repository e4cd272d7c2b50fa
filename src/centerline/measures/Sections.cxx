#include "measures/Sections.h"

#include "Centering.h"

#include <algorithm>
#include <numeric>

namespace fmlbr::detail
{
namespace
{

/** A cut that reaches further than this many inscribed radii has run into another vessel, or lengthwise along its own.
 * An ellipse five times as wide as it is high still closes. */
constexpr double reachInRadii = 5;

/** With so many samples to a radius, the polygon lacks under 0.3% of a circle. */
constexpr double samplesPerRadius = 6;

/** An outline is smoothed over so many times the height of its wall's steps. Its widths then have no bias. */
constexpr double rippleLength = 10;

/** The lengths over which sections are evened out along the line, in the same unit. */
constexpr std::array fitLengths{ 5.0, 7.5, 11.0, 16.0, 24.0 };

/** Two fits agree if their walls are within so many steps of each other: about five standard errors. */
constexpr double agreement = 1.7;

template <std::size_t N>
double
GetFinest(const Interior<N> & interior)
{
  return *std::min_element(interior.spacing.begin(), interior.spacing.end());
}

/** In voxels. No wall has higher steps than a mask's, and smoothing for more would only fill in narrowings. */
template <std::size_t N>
double
GetRoughness(const Interior<N> & interior)
{
  return std::min(interior.roughness, Interior<N>{}.roughness);
}

template <std::size_t N>
Position<N>
InVoxels(const Interior<N> & interior, Position<N> vector)
{
  for (std::size_t axis = 0; axis < N; ++axis)
  {
    vector[axis] /= interior.spacing[axis];
  }
  return vector;
}

template <std::size_t N>
Cut
MakeRoundCut(Cut::Kind kind, double diameter, const Interior<N> & interior)
{
  Cut cut{ kind, GetRoundArea<N>(diameter), {} };
  cut.widths.fill(static_cast<float>(diameter / GetFinest(interior)));
  return cut;
}

Cut
CutInside(const Interior<2> & interior, const Position<2> & index, const Normals<2> & normals, double, double reach)
{
  const double left = FindWall(interior, index, normals[0], reach);
  const double right = FindWall(interior, index, Subtract({}, normals[0]), reach);
  return MakeRoundCut(std::max(left, right) < reach ? Cut::Kind::Closed : Cut::Kind::Open, left + right, interior);
}

Cut
CutInside(const Interior<3> & interior,
          const Position<3> & index,
          const Normals<3> &  normals,
          double              radius,
          double              reach)
{
  // The function need not be linear over more than a voxel.
  const double      finest = GetFinest(interior);
  const double      step = std::clamp(radius / samplesPerRadius, finest / 8, 0.75 * finest);
  const Position<3> u = AddScaled({}, step, InVoxels(interior, normals[0]));
  const Position<3> v = AddScaled({}, step, InVoxels(interior, normals[1]));
  Outline           outline = TraceOutline(
    [&](const Position<2> & place) { return interior.inside(AddScaled(AddScaled(index, place[0], u), place[1], v)); },
    reach / step);
  if (outline.empty())
  {
    return { Cut::Kind::Open, 0, {} };
  }

  // A blur of variance s moves a wall in by s / 2 times its curvature, which takes pi s from any closed outline.
  double squaredVoxel = 0;
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    squaredVoxel +=
      (std::pow(normals[0][axis], 2) + std::pow(normals[1][axis], 2)) / 2 * std::pow(interior.spacing[axis] / step, 2);
  }
  // A function as rough as a mask is interpolated from voxels, which blurs it by a sixth of a squared voxel.
  const double blur = GetRoughness(interior) / Interior<3>{}.roughness / 6;
  const double area = GetArea(outline) + std::acos(-1.0) * blur * squaredVoxel;

  // Widths would be taken over the tips of the voxels' steps. So the outline is smoothed, and grown to that area.
  SmoothOutline(outline, std::min(rippleLength * GetRoughness(interior) * std::sqrt(squaredVoxel), radius / step / 2));
  const double perimeter = GetPerimeter(outline);
  const double turn = 2 * std::acos(-1.0);
  const double growth =
    (std::sqrt(std::max(perimeter * perimeter + 2 * turn * (area - GetArea(outline)), 0.0)) - perimeter) / turn;
  Cut cut{ Cut::Kind::Closed, area * step * step, GetWidths(outline) };
  for (float & width : cut.widths)
  {
    width = static_cast<float>((width + 2 * growth) * step / finest);
  }
  return cut;
}

/** Between voxels that share only a corner, the interpolated inside has a gap. So a stretch outside that is shorter
 * than a voxel's diagonal is no occlusion, but a vessel that is about one voxel wide. */
template <std::size_t N>
void
BridgeCorners(const Interior<N> & interior, std::vector<Cut> & cuts, const std::vector<double> & abscissas)
{
  const auto isOutside = [](const Cut & cut) { return cut.kind == Cut::Kind::Outside; };
  for (auto first = cuts.begin(); (first = std::find_if(first, cuts.end(), isOutside)) != cuts.end();)
  {
    const auto end = std::find_if_not(first, cuts.end(), isOutside);
    if (first != cuts.begin() && end != cuts.end() &&
        abscissas[end - cuts.begin() - 1] - abscissas[first - cuts.begin()] < Norm(interior.spacing))
    {
      std::fill(first, end, MakeRoundCut(Cut::Kind::Closed, GetFinest(interior), interior));
    }
    first = end;
  }
}

/** The weights of a run of cuts, and the area that they give. */
struct Window
{
  std::size_t         first;
  std::vector<double> weights;
  double              area{ 0 };
};

/** The weights that give the height at cut i of the parabola that best fits those like it, within about `sigma`. */
Window
FitParabola(const std::vector<Cut> & cuts, const std::vector<double> & abscissas, std::size_t i, double sigma)
{
  const double reach = 3 * sigma;
  const auto   isNear = [&](std::size_t j) {
    return j < cuts.size() && cuts[j].kind == cuts[i].kind && std::abs(abscissas[j] - abscissas[i]) < reach;
  };
  // As many on each side, so that a taper stays as it is.
  std::size_t half = 0;
  while (isNear(i - half - 1) && isNear(i + half + 1))
  {
    ++half;
  }
  const auto getSquare = [&](std::size_t j) { return j == i ? 0 : std::pow((abscissas[j] - abscissas[i]) / reach, 2); };
  Window     window{ i - half, std::vector<double>(2 * half + 1) };
  std::array<double, 3> moments{};
  for (std::size_t j = 0; j <= 2 * half; ++j)
  {
    const double square = getSquare(window.first + j);
    window.weights[j] = (1 - square) * (1 - square) * (1 - square);
    moments = AddScaled(moments, window.weights[j], { 1, square, square * square });
  }
  const double bend = moments[2] > 0 ? moments[1] / moments[2] : 0;
  for (std::size_t j = 0; j <= 2 * half; ++j)
  {
    window.weights[j] *= (1 - bend * getSquare(window.first + j)) / (moments[0] - bend * moments[1]);
    window.area += window.weights[j] * cuts[window.first + j].area;
  }
  return window;
}

} // namespace

template <std::size_t N>
Cut
CutAcross(const Interior<N> & interior, const Position<N> & point, const Normals<N> & normals, double radius)
{
  const Position<N> index = InVoxels(interior, point);
  if (!(interior.inside(index) > 0))
  {
    return {};
  }
  const double coarsest = *std::max_element(interior.spacing.begin(), interior.spacing.end());
  const Cut    cut = CutInside(interior, index, normals, radius, reachInRadii * radius + coarsest);
  return cut.kind == Cut::Kind::Open ? MakeRoundCut(cut.kind, 2 * radius, interior) : cut;
}

template <std::size_t N>
std::vector<Section>
EvenOut(const Interior<N> & interior, std::vector<Cut> cuts, const std::vector<double> & abscissas)
{
  BridgeCorners(interior, cuts, abscissas);
  const double         finest = GetFinest(interior);
  const double         voxel = std::sqrt(finest * *std::max_element(interior.spacing.begin(), interior.spacing.end()));
  const double         stepHeight = GetRoughness(interior) * voxel;
  std::vector<Section> sections;
  for (std::size_t i = 0; i < cuts.size(); ++i)
  {
    // Ever longer fits are taken while they all agree within their errors, so a short narrowing keeps its depth.
    // The steps round an outline partly cancel: its error grows as the root of its length.
    const double        sides = N == 2 ? 2 : std::acos(-1.0) * GetEquivalentDiameter<N>(cuts[i].area) / voxel;
    const double        error = agreement * stepHeight * std::sqrt(sides) * (N == 2 ? 1 : voxel);
    std::vector<Window> windows{ { i, { 1.0 }, cuts[i].area } };
    double              low = cuts[i].area - error;
    double              high = cuts[i].area + error;
    for (const double length : fitLengths)
    {
      Window       longer = FitParabola(cuts, abscissas, i, length * stepHeight);
      const double spread =
        std::inner_product(longer.weights.begin(), longer.weights.end(), longer.weights.begin(), 0.0);
      low = std::max(low, longer.area - error * std::sqrt(spread));
      high = std::min(high, longer.area + error * std::sqrt(spread));
      if (low > high || longer.area < 0)
      {
        // The last fit that agreed was already on its way off.
        windows.resize(windows.size() > 2 ? windows.size() - 1 : windows.size());
        break;
      }
      windows.push_back(std::move(longer));
    }
    const Window & window = windows.back();
    const double   area = window.area;
    Widths         widths{};
    for (std::size_t j = 0; j < window.weights.size(); ++j)
    {
      widths = AddScaled(widths, static_cast<float>(window.weights[j]), cuts[window.first + j].widths);
    }
    const auto [least, most] = std::minmax_element(widths.begin(), widths.end());
    sections.push_back({ area,
                         N == 2 ? area : std::max(*least * finest, 0.0),
                         N == 2 ? area : std::max(*most * finest, 0.0),
                         cuts[i].kind != Cut::Kind::Open });
  }
  return sections;
}

template Cut
CutAcross(const Interior<2> &, const Position<2> &, const Normals<2> &, double);
template Cut
CutAcross(const Interior<3> &, const Position<3> &, const Normals<3> &, double);
template std::vector<Section>
EvenOut(const Interior<2> &, std::vector<Cut>, const std::vector<double> &);
template std::vector<Section>
EvenOut(const Interior<3> &, std::vector<Cut>, const std::vector<double> &);

} // namespace fmlbr::detail
