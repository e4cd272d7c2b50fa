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
#include "itkFastMarchingLBRStraightenImageFilter.h"

#include "measures/Polyline.h"

namespace itk
{
namespace detail
{
namespace
{

/** The output's axis that runs along the tube. In 2D a vessel is then shown lying, as screens suit. */
template <unsigned int VDimension>
constexpr unsigned int alongAxis = VDimension == 2 ? 0 : 2;

/** The most pixels on a side of the output. */
constexpr double longestSide = 1 << 20;

void
Require(bool isMet, const char * message)
{
  if (!isMet)
  {
    lbr::Refuse(message);
  }
}

} // namespace

template <unsigned int VDimension>
void
Straightening<VDimension>::Plan(const TubeSpatialObject<VDimension> & tube,
                                const ImageBase<VDimension> &         input,
                                double                                width,
                                double                                step,
                                ImageBase<VDimension> &               output)
{
  using namespace fmlbr::detail;
  Require(width >= 0 && step >= 0 && std::isfinite(width + step),
          "The width and the step must be finite, and not negative.");
  std::vector<Position<VDimension>> points;
  double                            radius = 0;
  for (const auto & point : tube.GetPoints())
  {
    const PointType world = tube.GetObjectToWorldTransform()->TransformPoint(point.GetPositionInObjectSpace());
    std::copy(world.begin(), world.end(), points.emplace_back().begin());
    radius = std::max(radius, point.GetRadiusInWorldSpace());
  }
  // Windows has a Polyline too.
  const fmlbr::detail::Polyline<VDimension> line(std::move(points));
  Require(!line.GetPoints().empty() && line.GetLength() > 0 && std::isfinite(line.GetLength()),
          "The line to straighten along needs finite points, of which two differ.");

  const auto [finest, coarsest] = std::minmax_element(input.GetSpacing().begin(), input.GetSpacing().end());
  m_Step = step > 0 ? step : *finest;
  width = width > 0 ? width : radius > 0 ? 6 * radius : 40 * *finest;
  Require(std::max(width, line.GetLength()) / m_Step < longestSide,
          "The straightened image would have over a million pixels on a side: take a larger step.");
  const auto half = static_cast<SizeValueType>(std::max(std::round(width / m_Step / 2), 1.0));
  const auto count = static_cast<SizeValueType>(std::max(std::round(line.GetLength() / m_Step), 1.0)) + 1;

  // Cuts that followed every wiggle of the line would cross each other within the vessel.
  const double                      reach = std::max(radius, 3 * *coarsest);
  std::vector<Position<VDimension>> tangents;
  for (SizeValueType i = 0; i < count; ++i)
  {
    tangents.push_back(line.GetTangent(std::min(static_cast<double>(i) * m_Step, line.GetLength()), reach));
  }
  const auto normals = TransportNormals(tangents);
  m_Frames.resize(count);
  for (SizeValueType i = 0; i < count; ++i)
  {
    // The last cut may lie up to half a step beyond the end.
    const double along = static_cast<double>(i) * m_Step;
    m_Frames[i][0] = AddScaled(line.GetPoint(along), std::max(along - line.GetLength(), 0.0), tangents[i]);
    std::copy(normals[i].begin(), normals[i].end(), m_Frames[i].begin() + 1);
  }

  auto size = Size<VDimension>::Filled(2 * half + 1);
  auto origin = PointType(-static_cast<double>(half) * m_Step);
  size[alongAxis<VDimension>] = count;
  origin[alongAxis<VDimension>] = 0;
  output.SetLargestPossibleRegion(ImageRegion<VDimension>(size));
  output.SetSpacing(typename ImageBase<VDimension>::SpacingType(m_Step));
  output.SetOrigin(origin);
}

template <unsigned int VDimension>
auto
Straightening<VDimension>::ToInput(const PointType & point) const -> PointType
{
  Require(!m_Frames.empty() && !std::isnan(point[alongAxis<VDimension>]),
          "Update the filter, and give a finite point.");
  const auto   last = static_cast<double>(m_Frames.size() - 1);
  const double along = std::clamp(point[alongAxis<VDimension>] / m_Step, 0.0, last);
  const double before = std::min(std::floor(along), last - 1);
  PointType    result(0.0);
  for (unsigned int side = 0; side < 2; ++side)
  {
    const Frame & frame = m_Frames[static_cast<std::size_t>(before) + side];
    const double  weight = side == 0 ? 1 - (along - before) : along - before;
    for (unsigned int row = 0; row < VDimension; ++row)
    {
      const double factor = row == 0 ? 1 : point[VDimension == 2 ? 1 : row - 1];
      for (unsigned int axis = 0; axis < VDimension; ++axis)
      {
        result[axis] += weight * factor * frame[row][axis];
      }
    }
  }
  return result;
}

template class Straightening<2>;
template class Straightening<3>;

} // namespace detail
} // namespace itk
