#include "TreeGraph.h"

#include "Chambers.h"
#include "Lines.h"
#include "Lumen.h"
#include "PlainLumen.h"
#include "ShapeLines.h"
#include "Stage.h"
#include "Tuning.h"
#include "measures/Measure.h"

#include <map>

namespace fmlbr::detail
{
namespace
{

/** Continues the free ends of a graph to the border of the image, where a vessel leaves it. */
template <std::size_t N>
void
ExtendToBorder(std::vector<Tube<N>> & tubes, const GreyImage<N> & grey, const Interior<N> & interior)
{
  std::map<Position<N>, int> degrees;
  for (const Tube<N> & tube : tubes)
  {
    ++degrees[tube.points.front()];
    ++degrees[tube.points.back()];
  }
  for (Tube<N> & tube : tubes)
  {
    for (int end = 0; end < 2; ++end)
    {
      std::reverse(tube.points.begin(), tube.points.end());
      std::reverse(tube.radii.begin(), tube.radii.end());
      const double      radius = tube.radii.back() / grey.GetLengthUnit();
      const std::size_t back = std::min(tube.points.size() - 1, static_cast<std::size_t>(radius + 2.0));
      const Position<N> heading =
        DirectionOf(grey.Between(tube.points[tube.points.size() - 1 - back], tube.points.back()));
      std::vector further{ grey.Step(tube.points.back(), 1.0, heading) };
      while (grey.IsOpen(NearestIndex(further.back())) && interior.inside(further.back()) > 0.0 &&
             static_cast<double>(further.size()) < 2.0 * (radius + 1.0))
      {
        further.push_back(grey.Step(further.back(), 1.0, heading));
      }
      if (degrees[tube.points.back()] == 1 && !IsInside(NearestIndex(further.back()), grey.GetSize()))
      {
        tube.points.insert(tube.points.end(), further.begin(), further.end() - 1);
        tube.radii.resize(tube.points.size(), tube.radii.back());
      }
    }
    tube.distances.resize(tube.points.size());
  }
}

} // namespace

template <std::size_t N>
VesselSet<N>
DrawGraph(const Scene<N> &                 scene,
          const Look &                     look,
          const std::vector<Tube<N>> &     lines,
          const Forest<N> &                forest,
          const std::vector<Position<N>> & roots,
          const Runtime &                  runtime)
{
  const GreyImage<N> & grey = scene.GetGrey();
  auto                 beads = ThreadBeads(grey, look, lines, Stage(runtime, 0.0, 0.1));
  for (std::size_t k = 0; look.window && k < lines.size(); ++k)
  {
    // Rings in a crowd of organs may find only the far side of them all. What is truly wider is plain lumen.
    for (Bead<N> & bead : beads[k])
    {
      bead.radius = std::min(bead.radius, tuning::Widening * lines[k].radii[bead.point] + 1.0);
    }
  }
  const double   wall = FindWallLevel(beads);
  const Lumen<N> lumen(grey, look.greySign, std::move(beads), true);
  Shape<N>       shape{ lumen.ListPixels(Stage(runtime, 0.1, 0.3)), ToPhysical(grey, lumen.GetInterior()) };

  const auto points = ListPoints(lines);
  std::transform(points.begin(), points.end(), std::back_inserter(shape.voxels), NearestIndex<N>);
  // In a projection the level says too little by itself.
  std::optional<PlainLumen<N>> plain;
  if constexpr (N == 3)
  {
    const auto & seeds = look.window ? forest.trunk : points;
    plain.emplace(scene.GetGuide().GetImage(),
                  ChooseRule(scene, look, seeds, forest.ceiling, wall),
                  seeds,
                  Stage(runtime, 0.3, 0.3));
    shape.voxels.insert(shape.voxels.end(), plain->GetPixels().begin(), plain->GetPixels().end());
    shape.interior.inside = [&, inTubes = shape.interior.inside](const Position<N> & index) {
      return std::max(inTubes(index), plain->GetDepth(index));
    };
  }
  std::sort(shape.voxels.begin(), shape.voxels.end());
  shape.voxels.erase(std::unique(shape.voxels.begin(), shape.voxels.end()), shape.voxels.end());

  GraphSettings<N> settings{ roots, tuning::ResolvedRadius * grey.GetLengthUnit(), false };
  settings.keepEars = N == 2;
  VesselSet<N> result{ FindCenterlines(shape, settings, Stage(runtime, 0.3, 0.8)), Describe(scene, look) };
  for (Tube<N> & tube : result.tubes)
  {
    KeepInImage(grey, tube);
  }
  ExtendToBorder(result.tubes, grey, shape.interior);
  if constexpr (N == 3)
  {
    if (look.window)
    {
      result.doubts = CutOffChambers(result.tubes, grey, shape.interior, roots);
    }
  }
  result.measures = Measure(result.tubes, true, shape.interior, Stage(runtime, 0.8, 1.0));
  return result;
}

template VesselSet<2>
DrawGraph(const Scene<2> &,
          const Look &,
          const std::vector<Tube<2>> &,
          const Forest<2> &,
          const std::vector<Position<2>> &,
          const Runtime &);
template VesselSet<3>
DrawGraph(const Scene<3> &,
          const Look &,
          const std::vector<Tube<3>> &,
          const Forest<3> &,
          const std::vector<Position<3>> &,
          const Runtime &);

} // namespace fmlbr::detail
