#include "Lines.h"
#include "Lumen.h"
#include "PlainLumen.h"
#include "Stage.h"
#include "fmlbr/vessel/Vessels.h"

#include <stdexcept>

namespace fmlbr::detail
{
namespace
{

/** The tubes with their radii in pixels. Refuses what is not finite or far from the image. */
template <std::size_t N>
std::vector<Tube<N>>
ToPixels(std::vector<Tube<N>> tubes, const GreyImage<N> & grey)
{
  const double limit = 100.0 * Norm(grey.ToPlace(ToPosition(grey.GetSize())));
  for (Tube<N> & tube : tubes)
  {
    for (std::size_t i = 0; i < tube.points.size(); ++i)
    {
      tube.radii[i] /= grey.GetLengthUnit();
      if (!(Norm(grey.ToPlace(tube.points[i])) < limit && tube.radii[i] >= 0.0 && tube.radii[i] < limit))
      {
        throw std::invalid_argument(
          "A tube has a point or radius that is not finite, negative, or far outside the image.");
      }
    }
    tube = Subdivide(grey, tube);
  }
  return tubes;
}

/** Tubes do not say how their vessels look, so some of their points are asked. */
template <std::size_t N>
Look
LookAlong(const std::vector<Tube<N>> & tubes, const GreyImage<N> & grey)
{
  constexpr std::size_t asked = 200;
  std::size_t           count = 0;
  for (const Tube<N> & tube : tubes)
  {
    count += tube.points.size();
  }
  std::vector<double> contrasts{ 0.0 };
  std::size_t         seen = 0;
  for (const Tube<N> & tube : tubes)
  {
    for (std::size_t i = 0; i < tube.points.size(); ++i)
    {
      if (seen++ % (count / asked + 1) == 0)
      {
        contrasts.push_back(MeasureRelief(grey, tube, i));
      }
    }
  }
  Look look;
  look.greySign = GetQuantile(contrasts, 0.25) + GetQuantile(contrasts, 0.75) < 0.0 ? -1.0F : 1.0F;
  look.contrast = std::abs(GetQuantile(contrasts, 0.5 + 0.4 * look.greySign));
  return look;
}

/** Lets the walls follow the grey levels, which may lie beyond the inscribed radius but not inside it. */
template <std::size_t N>
void
FitBeads(std::vector<std::vector<Bead<N>>> & strings, const std::vector<Tube<N>> & tubes, double wall)
{
  for (std::size_t k = 0; k < strings.size(); ++k)
  {
    for (Bead<N> & bead : strings[k])
    {
      const double radius = tubes[k].radii[bead.point];
      bead.radius = std::clamp(bead.radius, radius, 2.0 * radius + 1.0) + 2.0 * (0.5 - wall);
      // A mask ends half-way down the wall, even where the blur has spread a vessel beyond its radius.
      bead.wall = 2.0 * wall * std::min(bead.wall, 0.5);
    }
  }
}

/** Beads with no contrast, whose walls lie at this many times the radii. They are a share of the radius apart. */
template <std::size_t N>
std::vector<std::vector<Bead<N>>>
MakeRoundBeads(const std::vector<Tube<N>> & tubes, double factor, double apart)
{
  std::vector<std::vector<Bead<N>>> strings;
  for (const Tube<N> & tube : tubes)
  {
    auto & beads = strings.emplace_back();
    for (std::size_t i = 0; i < tube.points.size(); i += 1 + static_cast<std::size_t>(apart * tube.radii[i]))
    {
      beads.push_back({ { factor * tube.radii[i] }, tube.points[i] });
    }
  }
  return strings;
}

} // namespace

template <std::size_t N>
void
PaintTubes(const Scan<N> &              scan,
           const std::vector<Tube<N>> & tubes,
           bool                         fitWalls,
           const Runtime &              runtime,
           unsigned char                inside,
           unsigned char *              mask)
{
  const GreyImage<N> grey(scan, scan.grey);
  const auto         lines = ToPixels(tubes, grey);
  const auto         mark = [&](const Index<N> & pixel) {
    if (grey.IsOpen(pixel))
    {
      mask[LinearIndex(pixel, scan.size)] = inside;
    }
  };
  // A vessel thinner than a pixel still leaves an unbroken line.
  const auto points = ListPoints(lines);
  for (const Position<N> & point : points)
  {
    mark(NearestIndex(point));
  }
  const Look look = fitWalls ? LookAlong(lines, grey) : Look{};
  auto strings = fitWalls ? ThreadBeads(grey, look, lines, Stage(runtime, 0.0, 0.3)) : MakeRoundBeads(lines, 1.0, 0.0);
  const double wall = fitWalls && N == 3 ? FindWallLevel(strings) : 0.5;
  if (fitWalls)
  {
    FitBeads(strings, lines, wall);
  }
  for (const Index<N> & pixel :
       Lumen<N>(grey, look.greySign, std::move(strings), true).ListPixels(Stage(runtime, 0.3, 0.7)))
  {
    mark(pixel);
  }
  if (wall < 0.5)
  {
    // A wide vessel in fluorescence shades its own far side, which no ring follows.
    const PlainLumen<N> plain(
      grey, ChooseOpenRule(grey, look.greySign, points, look.contrast, wall), points, Stage(runtime, 0.7, 1.0));
    const Lumen<N> near(grey, look.greySign, MakeRoundBeads(lines, 3.0 - 4.0 * wall, 1.0), true);
    const auto     nearness = near.GetInterior().inside;
    for (const Index<N> & pixel : plain.GetPixels())
    {
      if (nearness(ToPosition(pixel)) > 0.0)
      {
        mark(pixel);
      }
    }
  }
}

template void
PaintTubes(const Scan<2> &, const std::vector<Tube<2>> &, bool, const Runtime &, unsigned char, unsigned char *);
template void
PaintTubes(const Scan<3> &, const std::vector<Tube<3>> &, bool, const Runtime &, unsigned char, unsigned char *);

} // namespace fmlbr::detail
