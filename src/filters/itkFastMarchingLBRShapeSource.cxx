/*=========================================================================
 *
 *  Copyright NumFOCUS
 *
 *  Licensed under the Apache License, Version 2.0 (the "License");
 *  you may not use this file except in compliance with the License.
 *  You may obtain a copy of the License at
 *
 *         https://www.apache.org/licenses/LICENSE-2.0.txt
 *
 *  Unless required by applicable law or agreed to in writing, software
 *  distributed under the License is distributed on an "AS IS" BASIS,
 *  WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
 *  See the License for the specific language governing permissions and
 *  limitations under the License.
 *
 *=========================================================================*/
#include "itkFastMarchingLBRShapeSource.h"

#include "LabelShapes.h"
#include "ShapeLines.h"
#include "SurfaceShape.h"
#include "measures/Measure.h"

#include <sstream>

namespace itk
{
namespace
{

namespace core = fmlbr::detail;

template <unsigned int VDimension>
std::string
Format(const Point<double, VDimension> & point)
{
  std::ostringstream text;
  text.imbue(std::locale::classic());
  for (unsigned int axis = 0; axis < VDimension; ++axis)
  {
    text << (axis > 0 ? "," : "") << point[axis];
  }
  return text.str();
}

/** A point, and the labels of the shapes that hold it. Segments may overlap. */
template <unsigned int VDimension>
struct Located
{
  Located(const ImageBase<VDimension> *         grid,
          const core::LabelShapes<VDimension> & shapes,
          const Point<double, VDimension> &     point,
          const char *                          role,
          double                                tolerance)
    : position(detail::lbr::Grid<VDimension>::ToPosition(grid, point))
  {
    core::Position<VDimension> nearest{};
    double                     least = std::numeric_limits<double>::infinity();
    for (const auto & [label, shape] : shapes)
    {
      for (const core::Index<VDimension> & voxel : shape.voxels)
      {
        const auto   way = core::Subtract(core::ToPosition(voxel), position);
        const double distance = core::Dot(way, way);
        if (std::all_of(way.begin(), way.end(), [&](double step) { return std::abs(step) <= 0.5 + tolerance; }))
        {
          labels.push_back(label);
          break;
        }
        nearest = distance < least ? core::ToPosition(voxel) : nearest;
        least = std::min(least, distance);
      }
    }
    if (labels.empty())
    {
      detail::lbr::Refuse(std::string("The ") + role + " point " + Format(point) +
                          " is outside the shape. Move it inside: the nearest point there is " +
                          Format(detail::lbr::Grid<VDimension>::ToPoint(grid, nearest)) + '.');
    }
  }

  bool
  IsIn(std::int64_t label) const
  {
    return std::count(labels.begin(), labels.end(), label) > 0;
  }

  core::Position<VDimension> position;
  std::vector<std::int64_t>  labels;
};

template <unsigned int VDimension>
struct MeasuredTubes
{
  std::vector<core::Tube<VDimension>> tubes;
  fmlbr::Measures                     measures;

  void
  Append(MeasuredTubes part, std::int64_t label)
  {
    const auto first = static_cast<int>(tubes.size());
    for (core::Tube<VDimension> & tube : part.tubes)
    {
      tube.parent += tube.parent < 0 ? 0 : first;
      tube.label = label;
      tubes.push_back(std::move(tube));
    }
    core::Append(measures, std::move(part.measures));
  }
};

template <unsigned int VDimension>
MeasuredTubes<VDimension>
FindGraphs(const core::LabelShapes<VDimension> &    shapes,
           const std::vector<Located<VDimension>> & roots,
           double                                   minimumLength,
           const core::Runtime &                    runtime)
{
  std::vector<std::int64_t> labels;
  for (const auto & entry : shapes)
  {
    labels.push_back(entry.first);
  }
  std::vector<MeasuredTubes<VDimension>> parts(labels.size());
  const auto                             find = [&](std::size_t i, const core::Runtime & threads) {
    core::GraphSettings<VDimension> settings;
    settings.minimumLength = minimumLength;
    for (const Located<VDimension> & root : roots)
    {
      if (root.IsIn(labels[i]))
      {
        settings.roots.push_back(root.position);
      }
    }
    core::Interior<VDimension> interior;
    parts[i].tubes = core::FindCenterlines<VDimension>(shapes.at(labels[i]), settings, threads, &interior);
    parts[i].measures = core::Measure<VDimension>(parts[i].tubes, true, interior, threads);
  };
  const auto count = static_cast<double>(labels.size());
  if (labels.size() > runtime.threads)
  {
    runtime.ParallelFor(
      static_cast<std::int64_t>(labels.size()), [&](std::int64_t i) { find(i, {}); }, 0.0, 1.0);
  }
  else
  {
    for (std::size_t i = 0; i < labels.size(); ++i)
    {
      core::Runtime share = runtime;
      share.poll = [&](double fraction) { runtime.Poll((static_cast<double>(i) + fraction) / count); };
      find(i, share);
    }
  }
  MeasuredTubes<VDimension> all;
  for (std::size_t i = 0; i < labels.size(); ++i)
  {
    all.Append(std::move(parts[i]), labels[i]);
  }
  return all;
}

template <unsigned int VDimension>
MeasuredTubes<VDimension>
FindPaths(const core::LabelShapes<VDimension> &    shapes,
          const Located<VDimension> &              start,
          const std::vector<Located<VDimension>> & ends,
          std::vector<fmlbr::Doubt> &              doubts,
          const core::Runtime &                    runtime)
{
  const auto shared =
    std::find_first_of(start.labels.begin(), start.labels.end(), ends[0].labels.begin(), ends[0].labels.end());
  const std::int64_t                      label = shared != start.labels.end() ? *shared : start.labels[0];
  std::vector<core::Position<VDimension>> positions;
  for (const Located<VDimension> & end : ends)
  {
    positions.push_back(end.position);
  }
  core::Interior<VDimension> interior;
  MeasuredTubes<VDimension>  paths;
  paths.tubes = core::FindCenteredPaths<VDimension>(shapes.at(label), start.position, positions, runtime, &interior);
  for (std::size_t i = 0; i < ends.size(); ++i)
  {
    if (!ends[i].IsIn(label) || paths.tubes[i].points.empty())
    {
      paths.tubes[i] = {};
      doubts.push_back({ static_cast<int>(i),
                         0,
                         0,
                         ends[i].IsIn(label)
                           ? "it lies in another part of the shape than the start; move it, or join the parts"
                           : "it lies in another label than the start; move it, or merge the labels" });
    }
    paths.tubes[i].label = label;
  }
  paths.measures = core::Measure<VDimension>(paths.tubes, false, interior, runtime);
  return paths;
}

} // namespace

template <unsigned int VDimension>
auto
FastMarchingLBRShapeSource<VDimension>::ListShapes(const core::LabelMap<VDimension> & map, const Runtime & runtime)
  -> Shapes
{
  return core::SplitLabels<VDimension>(map, runtime);
}

template <unsigned int VDimension>
void
FastMarchingLBRShapeSource<VDimension>::FindInLabels(const ImageBase<VDimension> *     grid,
                                                     Shapes                            shapes,
                                                     const std::vector<std::int64_t> & labels,
                                                     bool                              merge,
                                                     const Runtime &                   runtime)
{
  shapes = core::SelectLabels<VDimension>(std::move(shapes), labels, merge);
  for (auto & entry : shapes)
  {
    std::copy_n(grid->GetSpacing().Begin(), VDimension, entry.second.interior.spacing.begin());
  }
  Find(grid, shapes, 0.0, {}, runtime);
}

template <unsigned int VDimension>
void
FastMarchingLBRShapeSource<VDimension>::FindInSurface(
  [[maybe_unused]] std::vector<core::Position<3>>           vertices,
  [[maybe_unused]] std::vector<std::array<std::int64_t, 3>> triangles,
  [[maybe_unused]] const Runtime &                          runtime)
{
  if constexpr (VDimension == 3)
  {
    core::SurfaceShape surface(std::move(vertices), std::move(triangles), runtime);
    const auto         grid = ImageBase<3>::New();
    grid->SetOrigin(surface.origin.data());
    grid->SetSpacing(surface.shape.interior.spacing.data());
    std::vector<fmlbr::Doubt> doubts;
    if (!surface.missed.empty())
    {
      doubts.push_back({ -1,
                         0,
                         0,
                         "the surface near " + Format(PointType(surface.missed[surface.missed.size() / 2].data())) +
                           " is too thin for its size to get a line; cut that part out and give it alone" });
    }
    Shapes shapes;
    shapes[0] = std::move(surface.shape);
    // Points are often picked on the wall, or in an opening.
    Find(grid, shapes, 1.5, std::move(doubts), runtime);
  }
}

template <unsigned int VDimension>
void
FastMarchingLBRShapeSource<VDimension>::Find(const ImageBase<VDimension> * grid,
                                             const Shapes &                shapes,
                                             double                        tolerance,
                                             std::vector<fmlbr::Doubt>     doubts,
                                             const Runtime &               runtime)
{
  if (!(m_MinimumBranchLength >= 0.0))
  {
    detail::lbr::Refuse("The minimum branch length must be 0 or more.");
  }
  if (!m_EndPoints.empty() && m_StartPoints.size() != 1)
  {
    detail::lbr::Refuse("End points need exactly one start point, and there are " +
                        std::to_string(m_StartPoints.size()) + '.');
  }
  const auto locate = [&](const std::vector<PointType> & points, const char * role) {
    std::vector<Located<VDimension>> located;
    for (const PointType & point : points)
    {
      located.emplace_back(grid, shapes, point, role, tolerance);
    }
    return located;
  };
  const auto                starts = locate(m_StartPoints, "start");
  MeasuredTubes<VDimension> found =
    m_EndPoints.empty() ? FindGraphs<VDimension>(shapes, starts, m_MinimumBranchLength, runtime)
                        : FindPaths<VDimension>(shapes, starts[0], locate(m_EndPoints, "end"), doubts, runtime);
  if (found.tubes.empty())
  {
    doubts.push_back({ -1, 0, 0, "every part of the shape is shorter than the length to prune; lower that" });
  }
  this->SetTubes(grid, std::move(found.tubes), std::move(found.measures), std::move(doubts));
}

template <unsigned int VDimension>
void
FastMarchingLBRShapeSource<VDimension>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "StartPoints: " << m_StartPoints.size() << '\n';
  os << indent << "EndPoints: " << m_EndPoints.size() << '\n';
  os << indent << "MinimumBranchLength: " << m_MinimumBranchLength << '\n';
}

template class FastMarchingLBRShapeSource<2>;
template class FastMarchingLBRShapeSource<3>;

} // namespace itk
