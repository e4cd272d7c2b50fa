#include "Lines.h"
#include "Lumen.h"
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

/** The level of the wall, from 0 for the ground to 1 for the lumen, that is as unlikely for the one as for the other.
 * That is half-way in CT and MR. In fluorescence the lumen is far rougher than the dark ground, and it lies lower. */
template <std::size_t N>
double
FindWallLevel(const std::vector<std::vector<Bead<N>>> & strings)
{
  std::array<std::vector<double>, 2> steps{ { { 0.0 }, { 0.0 } } };
  for (const auto & beads : strings)
  {
    for (std::size_t i = 1; i < beads.size(); ++i)
    {
      const double contrast = beads[i].GetContrast() + beads[i - 1].GetContrast() + LeastContrast;
      steps[0].push_back(std::abs(beads[i].ground - beads[i - 1].ground) / contrast);
      steps[1].push_back(std::abs(beads[i].level - beads[i - 1].level) / contrast);
    }
  }
  // Sampling alone makes either this rough.
  constexpr double least = 0.01;
  const double     ground = GetQuantile(steps[0], 0.75) + least;
  return std::min(ground / (ground + GetQuantile(steps[1], 0.75) + least), 0.5);
}

/** Beads whose walls follow the grey levels, which may lie beyond the inscribed radius but not inside it. */
template <std::size_t N>
std::vector<std::vector<Bead<N>>>
FitBeads(const GreyImage<N> & grey, const Look & look, const std::vector<Tube<N>> & tubes, const Runtime & runtime)
{
  auto         strings = ThreadBeads(grey, look, tubes, runtime);
  const double wall = N == 3 ? FindWallLevel(strings) : 0.5;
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
  const Look         look = fitWalls ? LookAlong(lines, grey) : Look{};
  auto               strings =
    fitWalls ? FitBeads(grey, look, lines, Stage(runtime, 0.0, 0.3)) : std::vector<std::vector<Bead<N>>>(lines.size());
  const auto mark = [&](const Index<N> & pixel) {
    if (grey.IsOpen(pixel))
    {
      mask[LinearIndex(pixel, scan.size)] = inside;
    }
  };
  for (std::size_t k = 0; k < lines.size(); ++k)
  {
    for (std::size_t i = 0; i < lines[k].points.size(); ++i)
    {
      // A vessel thinner than a pixel still leaves an unbroken line.
      mark(NearestIndex(lines[k].points[i]));
      if (!fitWalls)
      {
        strings[k].push_back({ { lines[k].radii[i] }, lines[k].points[i] });
      }
    }
  }
  for (const Index<N> & pixel :
       Lumen<N>(grey, look.greySign, std::move(strings), true).ListPixels(Stage(runtime, 0.3, 1.0)))
  {
    mark(pixel);
  }
}

template void
PaintTubes(const Scan<2> &, const std::vector<Tube<2>> &, bool, const Runtime &, unsigned char, unsigned char *);
template void
PaintTubes(const Scan<3> &, const std::vector<Tube<3>> &, bool, const Runtime &, unsigned char, unsigned char *);

} // namespace fmlbr::detail
