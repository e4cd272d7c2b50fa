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
#include "itkFastMarchingLBRTubeSourceBase.h"

#include <memory>
#include <sstream>

namespace itk
{
namespace
{

using detail::lbr::At;
using detail::lbr::Grid;
using Vector3 = Vector<double, 3>;

/** Sets the tangents, and carries one normal along them. ITK's own method fails on short or tiny tubes. */
template <unsigned int D>
void
SetFrames(std::vector<TubeSpatialObjectPoint<D>> & points)
{
  const auto across = [](const Vector3 & vector, const Vector3 & tangent) {
    return vector - tangent * (vector * tangent);
  };
  Vector3 tangent(0.0);
  Vector3 normal(0.0);
  tangent[0] = 1.0;
  for (std::size_t i = 0; i < points.size(); ++i)
  {
    const auto chord = points[std::min(i + 1, points.size() - 1)].GetPositionInObjectSpace() -
                       points[std::max<std::size_t>(i, 1) - 1].GetPositionInObjectSpace();
    for (unsigned int axis = 0; axis < D && chord.GetNorm() > 0.0; ++axis)
    {
      tangent[axis] = chord[axis] / chord.GetNorm();
    }
    // Some axis is always far from the tangent. In 2D it must be z, for the other normal to lie in the plane.
    for (unsigned int axis = 3; across(normal, tangent).GetNorm() < 0.5 && axis-- > 0;)
    {
      normal.Fill(0.0);
      normal[axis] = 1.0;
    }
    normal = across(normal, tangent);
    normal.Normalize();
    const Vector3 first = CrossProduct(normal, tangent);
    points[i].SetTangentInObjectSpace(Vector<double, D>(tangent.GetDataPointer()));
    points[i].SetNormal1InObjectSpace(CovariantVector<double, D>(first.GetDataPointer()));
    points[i].SetNormal2InObjectSpace(CovariantVector<double, D>(normal.GetDataPointer()));
  }
}

/** ITK 5 and 6 have none in common. */
template <unsigned int D>
double
Determinant(const Matrix<double, D, D> & m)
{
  if constexpr (D == 2)
  {
    return m(0, 0) * m(1, 1) - m(0, 1) * m(1, 0);
  }
  else
  {
    return Vector3(m[0]) * CrossProduct(Vector3(m[1]), Vector3(m[2]));
  }
}

} // namespace

template <unsigned int VDimension>
FastMarchingLBRTubeSourceBase<VDimension>::FastMarchingLBRTubeSourceBase()
{
  this->SetNumberOfRequiredOutputs(1);
  this->SetNthOutput(0, GroupType::New());
}

template <unsigned int VDimension>
FastMarchingLBRTubeSourceBase<VDimension>::~FastMarchingLBRTubeSourceBase() = default;

template <unsigned int VDimension>
DataObject::Pointer
FastMarchingLBRTubeSourceBase<VDimension>::MakeOutput(DataObjectPointerArraySizeType /*index*/)
{
  return GroupType::New().GetPointer();
}

template <unsigned int VDimension>
auto
FastMarchingLBRTubeSourceBase<VDimension>::GetOutput() -> GroupType *
{
  return static_cast<GroupType *>(this->GetPrimaryOutput());
}

template <unsigned int VDimension>
unsigned int
FastMarchingLBRTubeSourceBase<VDimension>::GetNumberOfTubes() const
{
  return static_cast<unsigned int>(m_Tubes.size());
}

template <unsigned int VDimension>
auto
FastMarchingLBRTubeSourceBase<VDimension>::GetTube(unsigned int i) const -> TubeType *
{
  return At(m_Objects, i, "tube");
}

template <unsigned int VDimension>
const fmlbr::detail::Tube<VDimension> &
FastMarchingLBRTubeSourceBase<VDimension>::GetResult(unsigned int i) const
{
  return At(m_Tubes, i, "tube");
}

template <unsigned int VDimension>
std::vector<double>
FastMarchingLBRTubeSourceBase<VDimension>::GetAreas(unsigned int i) const
{
  std::vector<double> areas;
  for (const fmlbr::Section & section : At(m_Measures.branches, i, "measured tube").sections)
  {
    areas.push_back(section.area);
  }
  return areas;
}

template <unsigned int VDimension>
std::string
FastMarchingLBRTubeSourceBase<VDimension>::GetWarning() const
{
  std::ostringstream text;
  for (const fmlbr::Doubt & doubt : m_Doubts)
  {
    if (doubt.path >= 0 && IsReached(doubt.path))
    {
      const auto & points = GetTube(doubt.path)->GetPoints();
      text << "Tube " << doubt.path << ", from " << points.at(doubt.start).GetPositionInObjectSpace() << " to "
           << points.at(doubt.end).GetPositionInObjectSpace() << ": ";
    }
    text << doubt.reason << '\n';
  }
  return text.str();
}

template <unsigned int VDimension>
void
FastMarchingLBRTubeSourceBase<VDimension>::SetTubes(const ImageBase<VDimension> *                grid,
                                                    std::vector<fmlbr::detail::Tube<VDimension>> tubes,
                                                    fmlbr::Measures                              measures,
                                                    std::vector<fmlbr::Doubt>                    doubts)
{
  m_Tubes = std::move(tubes);
  m_Measures = std::move(measures);
  m_Doubts = std::move(doubts);
  m_Objects.clear();
  GroupType * group = this->GetOutput();
  // Depth 0 leaves the branches of an earlier result on their parents.
  group->RemoveAllChildren(0);
  group->SetId(0);
  for (const auto & tube : m_Tubes)
  {
    auto object = TubeType::New();
    object->SetId(static_cast<int>(m_Objects.size()) + 1);
    object->SetRoot(tube.parent < 0);
    object->SetEndRounded(true);
    if (tube.parent >= 0)
    {
      m_Objects[tube.parent]->AddChild(object);
      object->SetParentPoint(static_cast<int>(m_Tubes[tube.parent].points.size()) - 1);
    }
    else if (!tube.points.empty())
    {
      group->AddChild(object);
    }
    typename TubeType::TubePointListType points(tube.points.size());
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      points[i].SetId(static_cast<int>(i));
      points[i].SetPositionInObjectSpace(Grid<VDimension>::ToPoint(grid, tube.points[i]));
      points[i].SetRadiusInObjectSpace(tube.radii[i]);
    }
    SetFrames<VDimension>(points);
    object->SetPoints(points);
    object->Update();
    m_Objects.push_back(object);
  }
}

template <unsigned int VDimension>
void
FastMarchingLBRTubeSourceBase<VDimension>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "NumberOfTubes: " << m_Tubes.size() << '\n';
  os << indent << "Warning: " << GetWarning() << '\n';
}

template <unsigned int VDimension>
std::vector<fmlbr::detail::Tube<VDimension>>
detail::lbr::ReadTubes(const SpatialObject<VDimension> * object, const ImageBase<VDimension> * grid)
{
  using ObjectType = SpatialObject<VDimension>;
  const std::unique_ptr<typename ObjectType::ChildrenListType> below(object->GetChildren(ObjectType::MaximumDepth));
  std::vector<const ObjectType *>                              objects{ object };
  objects.insert(objects.end(), below->begin(), below->end());

  std::vector<fmlbr::detail::Tube<VDimension>> tubes;
  for (const ObjectType * candidate : objects)
  {
    if (const auto * source = dynamic_cast<const TubeSpatialObject<VDimension> *>(candidate))
    {
      const auto * toWorld = source->GetObjectToWorldTransform();
      const double scale = std::pow(std::abs(Determinant(toWorld->GetMatrix())), 1.0 / VDimension);
      auto &       tube = tubes.emplace_back();
      for (const auto & point : source->GetPoints())
      {
        tube.points.push_back(
          Grid<VDimension>::ToPosition(grid, toWorld->TransformPoint(point.GetPositionInObjectSpace())));
        tube.radii.push_back(scale * point.GetRadiusInObjectSpace());
      }
    }
  }
  return tubes;
}

template class FastMarchingLBRTubeSourceBase<2>;
template class FastMarchingLBRTubeSourceBase<3>;
template std::vector<fmlbr::detail::Tube<2>>
detail::lbr::ReadTubes<2>(const SpatialObject<2> *, const ImageBase<2> *);
template std::vector<fmlbr::detail::Tube<3>>
detail::lbr::ReadTubes<3>(const SpatialObject<3> *, const ImageBase<3> *);

} // namespace itk
